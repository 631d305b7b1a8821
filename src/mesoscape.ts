import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Observable } from '@babylonjs/core/Misc/observable.js'
import type { Node } from '@babylonjs/core/node.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { World } from 'bitecs'
import type { MesoscapeError } from './ecs/error.js'
import type { WhenReadyOptions } from './ecs/readiness.js'
import type { Components } from './ecs/stores.js'
import type { Mood } from './ecs/tweens.js'
import type { Budget } from './render/budget/budget.js'
import type { Stats } from './stats.js'
import type { LevelOptions } from './systems/level/format.js'
import type { LevelSource } from './systems/level/load.js'
import type { SaveOptions } from './systems/level/save.js'
import type { Picked } from './systems/picking.js'
import type { Props } from './systems/scatter/props.js'
import type { Point, Terrain } from './systems/terrain/queries.js'
import type { WaterSample } from './systems/water/waterQuery.js'

export interface MesoscapeOptions {
  /** With `false`, `scene.render()` does not run the systems, and the game calls `update` itself. */
  autoUpdate?: boolean
}

export interface Mesoscape {
  readonly world: World
  readonly scene: Scene
  /** This world's own stores. */
  readonly components: Components
  readonly budget: Budget
  readonly stats: Stats
  /** Shows each medium's samples per ray in its place: from black through blue, red and yellow to white at 256. */
  heatMap: boolean
  /** Faults in single entities. With no observer they go to the console. */
  readonly onError: Observable<MesoscapeError>
  /** The entity's Babylon node. `Transform` drives it; without one, the game moves it. */
  node(eid: number): TransformNode
  /** The entity that a Babylon mesh or node belongs to, if any. */
  entityOf(node: Node | null | undefined): number | undefined
  /** What shows at a pixel of the canvas, media included. It takes the same x and y as `scene.pick`. */
  pick(x: number, y: number): Promise<Picked | null>
  terrain(eid: number): Terrain
  /** The water or lava that a point in the world is in, of a `Water` or of `Biomes`. */
  waterAt(point: Point): WaterSample | null
  /** The props of an entity's `Scatter` or `Biomes`. */
  props(eid: number): Props
  update(seconds: number): void
  /** Moves fields of any entities smoothly to new values, such as the fog and lights of a chamber. */
  blend(mood: Mood, seconds: number): Promise<void>
  /** Readies the materials for many lights now. Otherwise they compile anew when a fifth light appears. */
  expectManyLights(): void
  /** With `false`, a mesh keeps the lights that Babylon gives it, in their order, and takes no CaveLight. */
  manageLights(mesh: AbstractMesh, isManaged: boolean): void
  /** Waits until all that the camera needs is loaded, meshed and compiled. Rejects if an entity has failed. */
  whenReady(options?: WhenReadyOptions): Promise<void>
  /** Renders a frame, and counts its field evaluations on the GPU. */
  countSamples(): Promise<number>
  /** Every entity's components and terrain edits, as JSON text. Data in memory is embedded, and URLs stay URLs. */
  save(options?: SaveOptions): Promise<string>
  /** Adds a saved level's entities, and returns their ids. If any of it is bad, it rejects and adds none. */
  load(level: LevelSource): Promise<number[]>
  load(level: LevelSource, options: LevelOptions): Promise<number[]>
  /** Frees all that it made, and gives back what it borrowed. Disposing of the scene does so too. */
  dispose(): void
}
