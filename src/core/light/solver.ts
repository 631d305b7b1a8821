// CaveLight's solver: irradiance volumes (Greger, Shirley, Hubbard and Greenberg, 1998) that are traced once through the
// rock, and relit through surfels (Stefanov, 2016).

import type { Vec3 } from '../schema.js'
import type { Box, DensityField } from '../terrain/density/field.js'
import { add } from '../vector.js'
import { AirProbes } from './airProbes.js'
import { CHANNELS } from './ambientCube.js'
import { Blur } from './blur.js'
import { indirectLight } from './bounce.js'
import { directLight, sunOf } from './direct.js'
import { glowLight } from './glows.js'
import type { LightSource, ProbeGrid, RockMap } from './layout.js'
import { encodeGrid } from './probeGrid.js'
import { Probes } from './probes.js'
import { FACES } from './rayPattern.js'
import { RockField } from './rockField.js'
import { RockMaps } from './rockMap.js'
import { skyCubes } from './sky.js'
import type { Surfels } from './surfels.js'
import { surfelsOf } from './surfels.js'

export interface ProbeRequest {
  cascade: 0 | 1
  center: Vec3
  lights: readonly LightSource[]
  /** `GLOW_FLOATS` for each point. */
  glows: Float32Array
  /** Linear. */
  albedo: Vec3
  /** The rock's own radiance. */
  emission: Vec3
  bounces: number
}

/** What follows from a cascade's rays, whatever the lights are. */
interface Transport {
  readonly air: AirProbes
  readonly surfels: Surfels
  readonly sky: Float32Array
}

interface Cascade {
  readonly probes: Probes
  transport?: Transport
  glow?: { points: Float32Array; light?: Float32Array }
}

/** The samples that a ray goes in the coarse rock before it passes to the distant rock, and then in that. */
const [STEPS_BEFORE_DISTANT, DISTANT_STEPS] = [24, 52]

/** All places and lengths are in the terrain's own space. `distant` is a cheaper form of the rock, for the ends of long rays. */
export class LightSolver {
  private readonly rocks: RockField[]
  private readonly farthest?: RockField
  private readonly maps: RockMaps
  private readonly cascades: Cascade[]
  private center?: Vec3

  constructor(
    private field: DensityField,
    private readonly voxelSize: number,
    spacings: readonly [fine: number, coarse: number],
    private readonly distant?: DensityField,
  ) {
    // The rock is sampled about twice between probes, and on voxels, where edits are stored.
    const [fineStride, coarseStride] = spacings.map((spacing) => Math.max(Math.round(spacing / voxelSize / 2), 1))
    this.farthest = distant && new RockField(distant, voxelSize, 2 * coarseStride, undefined, DISTANT_STEPS)
    const coarse = new RockField(field, voxelSize, coarseStride, this.farthest, distant && STEPS_BEFORE_DISTANT)
    const finest = new RockField(field, voxelSize, 1, coarse)
    const fine = fineStride > 1 ? new RockField(field, voxelSize, fineStride, coarse) : finest
    this.rocks = [...new Set([finest, fine, coarse, this.farthest ?? coarse])]
    this.maps = new RockMaps(finest)
    this.cascades = [fine, coarse].map((rock, i) => ({ probes: new Probes(rock, spacings[i]) }))
  }

  /** The memory that is held between calls. */
  get bytes(): number {
    const held = this.cascades.flatMap(({ probes, transport, glow }) => [
      probes,
      ...(transport ? [transport.air, transport.sky, ...Object.values(transport.surfels)] : []),
      ...Object.values(glow ?? {}),
    ])
    return [...held, ...this.rocks, this.maps].reduce((sum, each) => sum + (each?.bytes ?? each?.byteLength ?? 0), 0)
  }

  /** The rock has changed within these boxes only. */
  edit(field: DensityField, boxes: readonly Box[]): void {
    this.field = field
    for (const rock of this.rocks) rock.edit((rock === this.farthest && this.distant) || field, boxes)
    this.maps.edit(boxes)
    for (const { probes } of this.cascades) probes.edit(boxes)
  }

  castRockMap(position: Vec3, range: number): RockMap {
    const map = this.maps.of(position, range)
    for (const rock of this.rocks) rock.trim(this.center ?? position)
    return map
  }

  /** The light in a grid round `center`. */
  solve(request: ProbeRequest): ProbeGrid {
    const { center, lights, glows, albedo, emission, bounces } = request
    const cascade = this.cascades[request.cascade]
    const { probes } = cascade
    const isFine = request.cascade === 0
    if (probes.update(center)) cascade.transport = cascade.glow = undefined
    const air = cascade.transport?.air ?? new AirProbes(probes)
    const blur = new Blur(air)
    const smoothed = (values: Float32Array, channels: number): Float32Array => {
      // Coarse probes are as far apart as a tunnel is wide, and more blur would carry light too far along it.
      if (isFine) blur.smooth(values, channels)
      return values
    }
    const surfels = cascade.transport?.surfels ?? surfelsOf(probes, air)
    const sky = cascade.transport?.sky ?? smoothed(skyCubes(probes, air, blur), FACES)
    // The coarse cascade is relit less often, so this is not worth the memory there.
    if (isFine) cascade.transport = { air, surfels, sky }
    if (!cascade.glow || !areEqual(cascade.glow.points, glows))
      cascade.glow = { points: glows.slice(), light: glowLight(probes, air, glows, this.field, this.voxelSize) }
    const sun = sunOf(probes, air, lights)
    const indirect = indirectLight(air, blur, surfels, {
      albedo,
      emission,
      bounces,
      sky,
      skyColor: lights.reduce<Vec3>((sum, { type, color }) => (type === 'ambient' ? add(sum, color) : sum), [0, 0, 0]),
      direct: directLight(surfels, bounces > 0 ? lights : [], sun, probes, this.maps, this.voxelSize),
      glow: cascade.glow.light,
    })
    const grid = encodeGrid(probes, air, { sky, indirect: smoothed(indirect, CHANNELS), sun: sun.shares })
    this.center = [...center]
    for (const rock of this.rocks) rock.trim(center)
    return grid
  }
}

function areEqual(a: Float32Array, b: Float32Array): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i])
}
