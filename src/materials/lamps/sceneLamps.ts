import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { perScene } from '../../babylon/sceneState.js'
import type { ProgramSource } from '../../gpu/programs.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'

/** A scene's lamps and its CaveLight, as shaders get them. A lamp is a point or spot light that is read from a table. */
export interface Lamps {
  readonly hasCaveLight: boolean
  /** Increases whenever a lamp changes, or CaveLight has new results. */
  readonly version: number
  /** The lamps that matter most to a ball. */
  strongestAt(center: Vector3, radius: number, count: number): Light[]
  isReadBy(mesh: AbstractMesh): boolean
  /** Whether a mesh is a chunk of the CaveLight's own terrain. */
  isRock(mesh: AbstractMesh): boolean
  /** A lit medium's program, with the lamps and any CaveLight. */
  programFor(source: ProgramSource): ProgramSource
  /** `lights` are those that the draw has one by one. The shader works in world space, or else in eye space. */
  bind(target: UniformTarget, lights: readonly Light[], worldFromEye?: Matrix): void
}

/** It has none until it has many lights, or a CaveLight. */
export const sceneLampsOf = /* @__PURE__ */ perScene('lamps', (): { current?: Lamps } => ({}))
