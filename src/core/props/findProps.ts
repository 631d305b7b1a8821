import { cellKey, noise, scramble } from '../noise.js'
import { clamp, mix, smoothstep } from '../scalar.js'
import type { Vec3 } from '../schema.js'
import { caveMapOf } from '../terrain/caverns/roomQuery.js'
import { meshCube } from '../terrain/chunk.js'
import { compileDensity } from '../terrain/density/operations.js'
import { type RockRequest, rockFieldOf } from '../terrain/rocks/rockField.js'
import { sideOf } from '../terrain/scatter.js'
import { emptyMesh } from '../terrain/surface.js'
import { add, cross, normalized, scaled } from '../vector.js'
import { type FoundProps, type PropRule, randomsFrom, TILE_CELLS } from './propTile.js'
import { type Site, sitesOn } from './sites.js'

export interface PropsRequest extends RockRequest {
  readonly tiles: readonly Vec3[]
  readonly rules: readonly PropRule[]
}

/** A patch of props is about this many spacings wide. */
const PATCH_SPACINGS = 7

/** For each tile, the props of each rule. They stand on the triangles of the terrain as it is before any edit. */
export function findProps(request: PropsRequest): FoundProps[][] {
  const { density, voxelSize, tiles, rules } = request
  const field = compileDensity(density)
  const caves = rules.some(({ biomes }) => biomes.length > 0) ? caveMapOf(density) : undefined
  const rocks = rules.some((rule) => rule.rocks.length > 0) ? rockFieldOf(request) : undefined
  return tiles.map((tile) => {
    const side = TILE_CELLS * voxelSize
    const corner = scaled(tile, side)
    const box = corner.map((start) => [start, start + side] as const)
    const [least, most] = field.range(box)
    const lattice = { first: scaled(tile, TILE_CELLS), stride: 1, voxelSize }
    const mesh = least > 0 || most < 0 ? emptyMesh() : meshCube(field, lattice, TILE_CELLS)
    return rules.map((rule) => {
      const mayGrow =
        !caves || !rule.biomes.length || rule.biomes.some((name) => caves.biomeField(name).range(box)[1] >= 0)
      const sites = mayGrow ? sitesOn(mesh, corner, rule.spacing, rule.seed, voxelSize) : []
      const grown = sites.filter((site) => {
        const { point, normal } = site
        if (!suitsSlope(rule, normal) || randomsFrom(site.key + 1)() >= patchAt(rule, point)) return false
        if (rule.biomes.length > 0 && !rule.biomes.includes(caves?.biomeAt(point) as string)) return false
        return rule.rocks.length === 0 || rule.rocks.includes(rocks?.nameAt(...point) as string)
      })
      return stand(grown, rule, corner)
    })
  })
}

function suitsSlope({ on, slope }: PropRule, normal: Vec3): boolean {
  const angle = Math.acos(clamp(normal[1], -1, 1))
  return (on === 'any' || on === sideOf(normal)) && angle >= slope[0] && angle <= slope[1]
}

/** The share of the sites that have a prop: 1 in the heart of a patch, and 0 between patches. */
function patchAt({ clumping, spacing, seed }: PropRule, point: Vec3): number {
  if (clumping === 0) return 1
  const level = mix(-0.9, 0.35, Math.sqrt(clumping))
  return smoothstep(level - 0.25, level + 0.25, noise(...scaled(point, 1 / (PATCH_SPACINGS * spacing)), seed))
}

function stand(sites: readonly Site[], rule: PropRule, corner: Vec3): FoundProps {
  const [matrices, traits] = [16, 4].map((floats) => new Float32Array(floats * sites.length))
  const ids = Float64Array.from(sites, ({ point, normal, key, line }, i) => {
    const random = randomsFrom(key)
    // Most props are small, and the largest stand in the hearts of patches.
    const size = mix(rule.size[0], rule.size[1], random() ** 2 * mix(0.4, 1, patchAt(rule, point)))
    const upright: Vec3 = [0, sideOf(normal) === 'ceiling' ? -1 : 1, 0]
    const leaning = add(scaled(upright, 1 - rule.align), [random() - 0.5, 0, random() - 0.5], 2 * rule.lean)
    const up = normalized(add(leaning, normal, rule.align), normal)
    const across = normalized(cross(up, Math.abs(up[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]))
    const turn = 2 * Math.PI * random()
    const right = add(scaled(across, Math.cos(turn)), cross(across, up), Math.sin(turn))
    for (const [row, axis] of [right, up, cross(right, up)].entries())
      matrices.set(scaled(axis, size), 16 * i + 4 * row)
    matrices.set([...add(point, corner, -1), 1], 16 * i + 12)
    traits.set([...normal, random()], 4 * i)
    return (key >>> 0) * 2 ** 21 + (scramble(cellKey(line[2], line[0], line[1], rule.seed + 1)) >>> 11)
  })
  return { ids, matrices, traits }
}
