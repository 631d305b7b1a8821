import type { ProgramSource } from '../../gpu/programs.js'
import mediumLampsShader from './mediumLamps.glsl'

const known = new WeakMap<ProgramSource, readonly ProgramSource[]>()

/** A program that is `LIT`, with the lamps, and with CaveLight if there is one. Any other is given back. */
export function withLamps(source: ProgramSource, hasCaveLight: boolean): ProgramSource {
  const { fragment, defines = [] } = source
  if (!defines.includes('LIT')) return source
  const variants =
    known.get(source) ??
    [['LAMPS'], ['LAMPS', 'CAVE_LIGHT']].map((added) => ({
      ...source,
      fragment: [mediumLampsShader, ...fragment],
      defines: [...defines, ...added],
    }))
  known.set(source, variants)
  return variants[Number(hasCaveLight)]
}
