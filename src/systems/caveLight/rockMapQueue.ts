import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { RockMap } from '../../core/light/layout.js'
import type { Vec3 } from '../../core/schema.js'
import type { Box } from '../../core/terrain/density/field.js'
import { distanceToBox } from '../../core/terrain/layout.js'
import { add, length } from '../../core/vector.js'
import type { LampEntry, LampTable } from '../lamps/lampTable.js'
import type { CaveTextures } from './caveTextures.js'

/** In voxels: how far a light may move before its map is cast again, and before the old one is no use meanwhile. */
const [STRAYED, LOST] = [0.1, 6]
/** In voxels. A map's distances have 8 bits, so rock that is farther from a light than this does not stop it. */
const LONGEST_MAP = 255

/** A map to cast, in the terrain's space. */
export interface Cast {
  readonly entry: LampEntry
  readonly position: Vec3
  readonly range: number
  isEdited?: boolean
}

/** Where the lights are, in the terrain's space. */
export interface TerrainPlacement {
  readonly terrainFromWorld: Matrix
  /** The terrain's units per world unit. */
  readonly scale: number
  readonly voxelSize: number
}

const place = /* @__PURE__ */ new Vector3()

/** Knows which of the table's lights need a new rock map. */
export class RockMapQueue {
  private readonly table: LampTable
  private readonly textures: CaveTextures
  private casts = new WeakMap<LampEntry, Cast>()

  constructor(table: LampTable, textures: CaveTextures) {
    this.table = table
    this.textures = textures
  }

  reset(): void {
    this.casts = new WeakMap()
  }

  edit(box: Box): void {
    for (const entry of this.table.entries.values()) {
      const cast = this.casts.get(entry)
      if (cast && distanceToBox(box, cast.position) < cast.range) cast.isEdited = true
    }
  }

  /** Those that are out of date, the nearest to the viewer first. */
  findStale({ terrainFromWorld, scale, voxelSize }: TerrainPlacement, viewer: Vec3): Cast[] {
    const stale: Cast[] = []
    for (const entry of this.table.entries.values()) {
      const { x, y, z } = Vector3.TransformCoordinatesToRef(entry.position, terrainFromWorld, place)
      const range = Math.min(scale * entry.range, LONGEST_MAP * voxelSize)
      const cast = this.casts.get(entry)
      const moved = cast
        ? Math.sqrt((x - cast.position[0]) ** 2 + (y - cast.position[1]) ** 2 + (z - cast.position[2]) ** 2)
        : 0
      if (moved > LOST * voxelSize) this.table.setRockMap(entry.column, [0, 0, 0], 0)
      const isCurrent =
        cast && !cast.isEdited && moved < STRAYED * voxelSize && Math.abs(cast.range - range) < STRAYED * voxelSize
      if (!isCurrent && Number.isFinite(x + y + z) && range > 0) stale.push({ entry, position: [x, y, z], range })
    }
    const distanceOf = ({ position }: Cast): number => length(add(position, viewer, -1))
    return stale.sort((a, b) => distanceOf(a) - distanceOf(b))
  }

  /** They count as cast from now on, so that an edit that comes meanwhile is not missed. */
  begin(casts: readonly Cast[]): void {
    for (const cast of casts) this.casts.set(cast.entry, cast)
  }

  show(casts: readonly Cast[], maps: readonly RockMap[]): void {
    for (const [i, { entry }] of casts.entries()) {
      if (this.table.entries.get(entry.light) !== entry) continue
      this.textures.setRockMap(entry.column, maps[i])
      this.table.setRockMap(entry.column, maps[i].origin, maps[i].range)
    }
    this.table.upload()
  }
}
