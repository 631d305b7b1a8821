import type { Light } from '@babylonjs/core/Lights/light.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Vec3 } from '../../core/schema.js'
import { planeOf } from '../../gpu/instanceTable.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import { caveUniforms, MAX_STOPS, STOPS } from '../../materials/lamps/uniforms.js'
import { LIGHT_TYPES } from '../../render/lights/uniforms.js'
import type { LampTable } from '../lamps/lampTable.js'
import type { CaveBinding } from '../lamps/sharedLamps.js'
import { sceneLightsOf } from '../light/sceneLights.js'
import type { CaveTextures } from './caveTextures.js'

/** What changes from frame to frame. */
export interface CaveFrame {
  readonly terrainFromWorld: Matrix
  readonly viewer: Vec3
  readonly voxelSize: number
  readonly minAmbient: number
  readonly indirect: number
  /** The light whose reach the probes hold. */
  readonly sun?: Light
}

const STOPS_AT = caveUniforms.placement.fields?.find(({ name }) => name === 'stops')?.offset as number

/** Gives CaveLight to shaders. */
export class BoundCave implements CaveBinding {
  version = 0
  readonly isRock: CaveBinding['isRock']
  private readonly textures: CaveTextures
  private readonly table: LampTable
  private frame!: CaveFrame
  private inWorld!: Float32Array

  constructor(textures: CaveTextures, table: LampTable, isRock: CaveBinding['isRock']) {
    this.isRock = isRock
    this.textures = textures
    this.table = table
    this.set({ terrainFromWorld: Matrix.Identity(), viewer: [0, 0, 0], voxelSize: 1, minAmbient: 0, indirect: 1 })
  }

  set(frame = this.frame): void {
    if (frame.minAmbient !== this.frame?.minAmbient || frame.indirect !== this.frame.indirect) this.version++
    this.frame = frame
    this.inWorld = this.pack(frame.terrainFromWorld).slice()
  }

  bind(target: UniformTarget, lights: readonly Light[], worldFromOwn?: Matrix): void {
    const floats = worldFromOwn ? this.pack(worldFromOwn.multiply(this.frame.terrainFromWorld)) : this.inWorld
    for (let i = 0; i < MAX_STOPS; i++)
      floats[STOPS_AT + i] = i < lights.length ? this.stopOf(lights[i], !worldFromOwn) : STOPS.nothing
    caveUniforms.bindPacked(target, floats)
    target.setTexture('caveProbes', this.textures.probes)
    target.setTexture('rockMaps', this.textures.rockMaps)
  }

  private stopOf(light: Light, isForMesh: boolean): number {
    const type = light.getTypeID()
    if (light === this.frame.sun)
      return light.shadowEnabled && light.getShadowGenerators()?.size ? STOPS.shadowedSun : STOPS.sun
    if (type === LIGHT_TYPES.hemispheric || type === LIGHT_TYPES.directional) return STOPS.sky
    // A mesh that reads no shadow map has only the rock to stop a stand-in.
    const holder = isForMesh ? sceneLightsOf(light.getScene()).standIns.get(light)?.holder : undefined
    return this.table.entries.get(holder?.light ?? light)?.column ?? STOPS.nothing
  }

  private pack(terrainFromOwn: Matrix): Float32Array {
    const { viewer, voxelSize, minAmbient, indirect } = this.frame
    const [x, y, z] = [0, 1, 2].map((axis) => planeOf(terrainFromOwn, axis))
    const cascades = this.textures.cascades.map(({ first, spacing, scale }) => ({
      first,
      probesPerUnit: 1 / spacing,
      scale: scale * indirect,
    }))
    return caveUniforms.pack({ x, y, z, cascades, viewer, voxelSize, minAmbient, stops: [] })
  }
}
