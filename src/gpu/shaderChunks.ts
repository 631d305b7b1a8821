/** The chunk that every page downloads at once. */
export const COMMON_CHUNK = 'common'
/** The chunk that all marched media need. */
export const MARCHING_CHUNK = 'marching'
/** The chunk that including it does not fetch. It is left out of shaders until whoever turns it on has loaded it. */
export const TILING_CHUNK = 'tiling'

/** The first pattern that matches a shader's id gives its chunk. */
const RULES: readonly (readonly [folders: RegExp, chunk?: string])[] = [
  // The fog joins the game's own materials, which are not drawn until its code has arrived.
  [/^materials\/fog\//, COMMON_CHUNK],
  [/^materials\/composite\/|^render\/passes\/(march|hull|resolve|depthWrite|sampleCount)\//, MARCHING_CHUNK],
  // The composite reads the fog's grid, and would otherwise fetch all of the froxel fog's readers.
  [/^materials\/froxel\/(fogGrid|froxelAtlas)$/, MARCHING_CHUNK],
  [/^(?:materials|render\/media|render\/passes)\/(\w+)\//],
  [/^render\//, MARCHING_CHUNK],
]

/**
 * The chunk that a shader is downloaded in. Each folder of materials, of media and of passes is one of its own, but for
 * those that all marched media need, which come together.
 */
export function chunkOf(id: string): string {
  for (const [folders, chunk] of RULES) {
    const match = folders.exec(id)
    if (match) return chunk ?? match[1]
  }
  return COMMON_CHUNK
}
