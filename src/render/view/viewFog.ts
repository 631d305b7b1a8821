// What the renderer needs of the froxel fog, whose code loads with the first FogVolume.

import type { Light } from '@babylonjs/core/Lights/light.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import type { Footprint } from '../../gpu/rect.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import type { FogRequest } from '../budget/fogRequest.js'
import type { View } from './view.js'

export interface Fog {
  readonly bytes: number
  /** Starts compiling what it needs, and says whether that is done. */
  isReady(): boolean
  findVisible(view: View, meshes: readonly AbstractMesh[]): VisibleFog | undefined
  /** Draws one column with each of its programs. */
  rehearse(view: View): void
  endFrame(): void
  /** Gives back the targets' memory. */
  release(): void
}

/** The FogVolumes that show in a view. */
export interface VisibleFog {
  readonly footprint: Footprint
  readonly renderingGroupId: number
  readonly request: FogRequest
  /** The lights whose shadows it can take. */
  readonly casting: readonly Light[]
  render(quality: number, sceneDepth: BaseTexture, frameIndex: number): FoggedView
}

/** A view's finished grid. */
export interface FoggedView {
  readonly footprint: Footprint
  readonly renderingGroupId: number
  /** Sets the uniforms and the texture of fogGrid.glsl. */
  bind(target: UniformTarget): void
  /** Whether its own shader adds the fog in front of it. */
  isReadBy(drawer: AbstractMesh | IParticleSystem): boolean
  /** Tells the readers that the picture now holds the fog from this depth on, or none. */
  setFront(depth: number | undefined): void
}
