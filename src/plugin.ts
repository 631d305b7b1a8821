import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { Observable } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { entityExists, Not, observe, onRemove, type World } from 'bitecs'
import { MesoscapeError } from './components/error.js'
import { type Components, componentsOf, createStores } from './components/index.js'
import { parseNumber } from './core/schema.js'
import { requireModernDevice } from './render/device.js'
import type { Context } from './systems/context.js'
import { fogSystem } from './systems/fog.js'
import { hypertextureSystem } from './systems/hypertexture.js'
import { isoTerrainSystem } from './systems/isoTerrain.js'
import { lightSystem } from './systems/light.js'
import { Media } from './systems/media.js'
import { modelSystem } from './systems/model.js'
import { Nodes } from './systems/nodes.js'
import { proceduralMaterialSystem } from './systems/proceduralMaterial.js'
import { type WhenReadyOptions, waitUntilReady } from './systems/readiness.js'
import { type Budget, createBudget, planSampling } from './systems/samplingRate.js'
import { Status } from './systems/status.js'
import { Surfaces } from './systems/surfaces.js'
import { createTerrainQueries, type Terrain } from './systems/terrainQueries.js'
import { transformSystem } from './systems/transform.js'
import { volumeSplatSystem } from './systems/volumeSplat.js'
import { WorkerPool } from './workers/pool.js'

export interface MesoscapeOptions {
  /** With `false`, `scene.render()` does not run the systems, and the game calls `update` itself. */
  autoUpdate?: boolean
}

export interface Stats {
  /** Loads, bakes and chunks that are under way. */
  readonly jobs: number
  /** Terrain meshes in the scene. */
  readonly chunks: number
}

export interface Mesoscape {
  /** This world's own stores. */
  readonly components: Components
  readonly budget: Budget
  readonly stats: Stats
  /** Faults in single entities. With no observer they go to the console. */
  readonly onError: Observable<MesoscapeError>
  /** The entity's Babylon node. `Transform` drives it; without one, the game moves it. */
  node(eid: number): TransformNode
  terrain(eid: number): Terrain
  update(seconds: number): void
  /** Waits until all that the camera needs is loaded, meshed and compiled. Rejects if an entity has failed. */
  whenReady(options?: WhenReadyOptions): Promise<void>
  /** Renders a frame, and counts its field evaluations on the GPU. */
  countSamples(): Promise<number>
  /** Frees all that it made, and gives back what it borrowed. Disposing of the scene does so too. */
  dispose(): void
}

/** Joins a bitECS world to a Babylon scene. */
export function createMesoscape(world: World, scene: Scene, { autoUpdate = true }: MesoscapeOptions = {}): Mesoscape {
  if (typeof scene?.getEngine !== 'function')
    throw new TypeError('createMesoscape takes a bitECS world, then a Babylon scene')
  const engine = scene.getEngine()
  requireModernDevice(engine)
  const onError = new Observable<MesoscapeError>()
  const status = new Status((error) => (onError.hasObservers() ? onError.notifyObservers(error) : console.error(error)))
  const stores = createStores(world, status.report)
  const context: Context = {
    world,
    scene,
    stores,
    status,
    nodes: new Nodes(scene),
    surfaces: new Surfaces(),
    pool: new WorkerPool(),
  }
  const budget = createBudget()
  const media = new Media(scene, (sightings) => planSampling(sightings, budget, stores.SamplingRate))

  const transforms = transformSystem(context)
  const terrains = isoTerrainSystem(context)
  const systems = [
    transforms,
    modelSystem(context),
    terrains,
    proceduralMaterialSystem(context),
    hypertextureSystem(context, media),
    volumeSplatSystem(context, media),
    lightSystem(context),
    fogSystem(context),
  ]

  let isDisposed = false
  const observers = [
    scene.onDisposeObservable.add(dispose),
    autoUpdate ? scene.onBeforeRenderObservable.add(() => update(engine.getDeltaTime() / 1000)) : undefined,
  ]
  // No entity has this tag, so the query loses an entity, even a prefab, only when the world does.
  const stopWatching = observe(world, onRemove(Not({})), (eid) => {
    for (const store of Object.values(stores)) store.remove(eid)
    context.nodes.remove(eid)
  })

  function requireAlive(): void {
    if (isDisposed) throw new Error('This Mesoscape has been disposed of')
  }

  function update(seconds: number): void {
    requireAlive()
    parseNumber(seconds, 'seconds', { min: 0 })
    for (const system of systems) system.update(seconds)
  }

  function dispose(): void {
    if (isDisposed) return
    isDisposed = true
    stopWatching()
    for (const observer of observers) observer?.remove(true)
    for (const part of [...systems.toReversed(), stores.SamplingRate, media, context.nodes, context.pool])
      part.dispose()
    onError.clear()
  }

  return {
    components: componentsOf(stores),
    budget,
    onError,
    update,
    dispose,
    get stats() {
      return {
        jobs: status.pending,
        chunks: [...terrains.resources()].reduce((sum, [, { meshes }]) => sum + meshes.size, 0),
      }
    },
    node(eid) {
      requireAlive()
      if (!entityExists(world, eid)) throw new Error(`Entity ${eid} is not in this world`)
      transforms.applyChanges()
      return context.nodes.pin(eid)
    },
    terrain(eid) {
      const current = (): ReturnType<Parameters<typeof createTerrainQueries>[0]> => {
        transforms.applyChanges()
        terrains.applyChanges()
        const terrain = terrains.get(eid)
        if (!terrain) throw new MesoscapeError(eid, 'IsoTerrain', 'the entity does not have this component')
        return terrain.state
      }
      current()
      return createTerrainQueries(current)
    },
    whenReady(options = {}) {
      const advance = (): boolean => {
        update(0)
        return [...systems, media].map((part) => part.isReady()).every(Boolean)
      }
      return waitUntilReady(context, advance, options)
    },
    async countSamples() {
      // The caller may be in the middle of a frame.
      await Promise.resolve()
      requireAlive()
      return media.countSamples(() => {
        engine.beginFrame()
        scene.render(false, true)
        engine.endFrame()
      })
    },
  }
}
