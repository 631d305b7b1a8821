import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { signatureOf } from '../../core/identity.js'
import { type LightSource, PROBES } from '../../core/light/layout.js'
import type { Lighting } from '../../core/light/lightAt.js'
import type { ProbeRequest } from '../../core/light/solver.js'
import type { Vec3 } from '../../core/schema.js'
import { normalized, scaled } from '../../core/vector.js'
import type { TerrainPlacement } from './rockMapQueue.js'

/** A cascade is centred anew when the viewer is this many of its spacings from its centre, along any axis. */
const SLACK = 3
/** Light that falls on rock this many spacings outside a cascade still counts. */
const MARGIN = 8

/** A light of the world as it is in the terrain's space. */
export function inTerrain(light: LightSource, { terrainFromWorld, scale }: TerrainPlacement): LightSource {
  const isLocal = light.type === 'point' || light.type === 'spot'
  return {
    ...light,
    position: Vector3.TransformCoordinates(new Vector3(...light.position), terrainFromWorld).asArray(),
    direction: normalized(Vector3.TransformNormal(new Vector3(...light.direction), terrainFromWorld).asArray()),
    range: scale * light.range,
    color: isLocal && light.falloff === 'inverseSquare' ? scaled(light.color, scale * scale) : light.color,
  }
}

/** Knows whether one cascade needs solving again. */
export class CascadeState {
  /** When its last solving began, by `performance.now`. */
  begunAt = Number.NEGATIVE_INFINITY
  private readonly level: 0 | 1
  private center?: Vec3
  private signature?: number

  constructor(level: 0 | 1) {
    this.level = level
  }

  invalidate(): void {
    this.signature = undefined
  }

  /** What would bring it up to date, unless it is. `begin` notes that this has been asked for. */
  nextRequest(lighting: Lighting, viewer: Vec3, spacing: number): { request: ProbeRequest; begin(): void } | undefined {
    const gapTo = (from: Vec3, to: Vec3): number => Math.max(...from.map((part, axis) => Math.abs(part - to[axis])))
    const center = this.center && gapTo(this.center, viewer) <= SLACK * spacing ? this.center : viewer
    const lights = lighting.lights.filter(
      ({ type, position, range }) =>
        type === 'ambient' ||
        type === 'directional' ||
        gapTo(position, center) < range + (PROBES / 2 + MARGIN) * spacing,
    )
    const { glows, albedo, emission, bounces } = lighting
    const numbers = lights.flatMap(({ type, color, position, direction, range, falloff, angle }) => [
      ...[type.length, falloff.length, ...color],
      ...(type === 'point' || type === 'spot'
        ? [...position.map((part) => Math.round((8 * part) / spacing)), range]
        : []),
      ...(type === 'directional' || type === 'spot' ? [...direction.map((part) => Math.round(256 * part)), angle] : []),
    ])
    const signature = signatureOf(Float32Array.from([...numbers, ...center, ...albedo, ...emission, bounces]), glows)
    if (signature === this.signature) return undefined
    return {
      request: { ...lighting, lights, center, cascade: this.level },
      begin: () => Object.assign(this, { center, signature, begunAt: performance.now() }),
    }
  }
}
