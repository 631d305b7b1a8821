import { Observable } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { entityExists, type World } from 'bitecs'
import { dropBindGroups } from './babylon/internals.js'
import { flag, parseNumber } from './core/schema.js'
import { WorldClock } from './ecs/clock.js'
import { MesoscapeError } from './ecs/error.js'
import { inspections } from './ecs/inspection.js'
import { LazyCode, LazySystem } from './ecs/lazySystem.js'
import { Nodes } from './ecs/nodes.js'
import { type WhenReadyOptions, waitUntilReady } from './ecs/readiness.js'
import { followRemovals } from './ecs/removals.js'
import { inOrder } from './ecs/schedule.js'
import { Status } from './ecs/status.js'
import { componentsOf, createStores } from './ecs/stores.js'
import { Surfaces } from './ecs/surfaces.js'
import { Tweens } from './ecs/tweens.js'
import { isHeadless, requireModernDevice } from './gpu/device.js'
import { languageOf, shaderLibraryOf } from './gpu/shaderLibrary.js'
import type { Mesoscape, MesoscapeOptions } from './mesoscape.js'
import { createBudget } from './render/budget/budget.js'
import { MaterialBudget } from './render/budget/materialBudget.js'
import { SamplingPlanner } from './render/budget/samplingPlanner.js'
import { statsOf } from './stats.js'
import type { Context } from './systems/context.js'
import { fogSystem } from './systems/fog.js'
import { fogVolumeSystem } from './systems/fogVolume.js'
import { glowSystem } from './systems/glow/glowSystem.js'
import { hosts } from './systems/host.js'
import { hypertextureSystem } from './systems/hypertexture/hypertexture.js'
import { ManyLights } from './systems/lamps/manyLights.js'
import type { LevelOptions } from './systems/level/format.js'
import { lightSystem } from './systems/light/light.js'
import { LightSelection } from './systems/light/lightSelection.js'
import { lightSourcesOf } from './systems/light/lightSources.js'
import { MaterialOverrides } from './systems/material/materialOverrides.js'
import { proceduralMaterialSystem } from './systems/material/proceduralMaterial.js'
import { Media } from './systems/media.js'
import { modelSystem } from './systems/model/model.js'
import { propsOf } from './systems/scatter/props.js'
import type { StreamedTerrain } from './systems/terrain/isoTerrain.js'
import { isoTerrainSystem } from './systems/terrain/isoTerrain.js'
import type { Terrain } from './systems/terrain/queries.js'
import { terrainOf } from './systems/terrain/queries.js'
import { transformSystem } from './systems/transform.js'
import { waterAt } from './systems/water/waterQuery.js'
import { WorkerPool } from './workers/pool.js'

export type { Mesoscape, MesoscapeOptions } from './mesoscape.js'

/** How many updates pass between two clearings of Babylon's WebGPU bind groups: about a minute. */
const TIDY_EVERY = 3600

/** A page downloads each of these only if it uses the component. */
const CAVE_LIGHT = /* @__PURE__ */ new LazyCode(() => import('./systems/caveLight/caveLight.js'))
const MOOD_ZONES = /* @__PURE__ */ new LazyCode(() => import('./systems/mood/moodZone.js'))
const WATER = /* @__PURE__ */ new LazyCode(() => import('./systems/water/water.js'))
const SCATTER = /* @__PURE__ */ new LazyCode(() => import('./systems/scatter/scatter.js'))
const BIOMES = /* @__PURE__ */ new LazyCode(() => import('./systems/biomes/biomes.js'))
const TRIPLANAR_MAPS = /* @__PURE__ */ new LazyCode(() => import('./systems/material/triplanarMaps.js'))
const VOLUMES = /* @__PURE__ */ new LazyCode(() => import('./systems/volumeSplat/volumeSplat.js'))

/** Joins a bitECS world to a Babylon scene. */
export function createMesoscape(world: World, scene: Scene, { autoUpdate = true }: MesoscapeOptions = {}): Mesoscape {
  if (typeof scene?.getEngine !== 'function')
    throw new TypeError('createMesoscape takes a bitECS world, then a Babylon scene')
  const engine = scene.getEngine()
  requireModernDevice(engine)
  const shaders = isHeadless(engine) ? undefined : shaderLibraryOf(languageOf(engine)).preload()
  const onError = new Observable<MesoscapeError>()
  const status = new Status((error) => (onError.hasObservers() ? onError.notifyObservers(error) : console.error(error)))
  const stores = createStores(world, status.report)
  const surfaces = new Surfaces()
  const clock = new WorldClock()
  const budget = createBudget()
  const materialBudget = new MaterialBudget(scene, budget)
  const { timer } = materialBudget
  const context: Context = {
    world,
    scene,
    stores,
    status,
    surfaces,
    clock,
    materialBudget,
    nodes: new Nodes(scene),
    overrides: new MaterialOverrides(scene, surfaces),
    pool: new WorkerPool(),
    waters: new Set(),
    streamed: new Set(),
  }
  const planner = new SamplingPlanner(timer, (eid) => stores.SamplingRate.get(eid))
  const media = new Media(scene, planner)
  const tweens = new Tweens(stores, clock)
  const lightSelection = new LightSelection(scene)
  const manyLights = new ManyLights(context)

  const transforms = transformSystem(context)
  const terrains = isoTerrainSystem(context)
  const procedurals = proceduralMaterialSystem(context)
  const volumes = new LazySystem(context, stores.VolumeSplat, {
    code: shaders && VOLUMES,
    build: ({ volumeSplatSystem }) => volumeSplatSystem(context, media),
  })
  const moodZones = new LazySystem(context, stores.MoodZone, {
    code: MOOD_ZONES,
    build: ({ MoodZoneSystem }) => new MoodZoneSystem(context, () => transforms.applyChanges()),
    after: ['Transform'],
  })
  const caveLights = new LazySystem(context, stores.CaveLight, {
    code: CAVE_LIGHT,
    build: ({ caveLightSystem }) =>
      caveLightSystem(context, { media, manyLights, terrainOf: (eid) => terrains.get(eid) }),
    after: ['IsoTerrain', 'Light'],
  })
  const waters = new LazySystem(context, stores.Water, {
    code: WATER,
    build: ({ waterSystem }) => waterSystem(context, terrains),
    after: ['IsoTerrain'],
  })
  const scatters = new LazySystem(context, stores.Scatter, {
    code: SCATTER,
    build: ({ scatterSystem }) => scatterSystem(context, terrains, () => transforms.applyChanges()),
    after: ['IsoTerrain'],
  })
  const biomes = new LazySystem(context, stores.Biomes, {
    code: BIOMES,
    build: ({ biomesSystem }) => biomesSystem(context, terrains),
    after: ['IsoTerrain'],
  })
  // Each system names the ones that it depends on, and `inOrder` holds this list to that.
  const systems = inOrder([
    // Nodes move first: terrain streams round them, and shadow maps follow them.
    transforms,
    // Zones then find their viewers, and lay their moods over the values that the other systems read.
    moodZones,
    // Then come the terrains, and what stands on them. A scattered entity shows its components in the same update.
    terrains,
    biomes,
    scatters,
    waters,
    // Then the other meshes,
    modelSystem(context),
    // their materials, of which maps lie over a procedural one,
    procedurals,
    new LazySystem(context, stores.TriplanarMaps, {
      code: shaders && TRIPLANAR_MAPS,
      build: ({ triplanarMapsSystem }) => triplanarMapsSystem(context),
      after: ['Model', 'IsoTerrain', 'ProceduralMaterial'],
    }),
    // and the media. A hypertexture may replace a model or grow on a terrain, and take a procedural material's colour.
    hypertextureSystem(context, media, { terrains, proceduralOf: (eid) => procedurals.get(eid)?.applied?.procedural }),
    volumes,
    fogVolumeSystem(context, media),
    lightSystem(context),
    caveLights,
    // These are last, so that they reach the materials that were made in this update.
    glowSystem(context, media),
    fogSystem(context),
  ])

  let isDisposed = false
  let updateMs = 0
  const observers = [
    scene.onDisposeObservable.add(dispose),
    scene.onBeforeAnimationsObservable.add(beforePhysics),
    scene.onAfterRenderObservable.add(afterRender),
    autoUpdate
      ? scene.onBeforeRenderObservable.add(() => update(Math.max(engine.getDeltaTime(), 0) / 1000))
      : undefined,
  ]
  const stopWatching = followRemovals(world, stores, context.nodes)

  function requireAlive(): void {
    if (isDisposed) throw new Error('This Mesoscape has been disposed of')
  }

  function update(seconds: number): void {
    requireAlive()
    const start = performance.now()
    clock.seconds += parseNumber(seconds, 'seconds', { min: 0 })
    // Tweens write to components, so the systems see their values in the same update.
    tweens.update()
    for (const system of systems) system.update(seconds)
    // Skins, shadow maps, noise caches and volume series follow what the systems have set.
    // The passes run later, before each view.
    clock.tick()
    // The lamp table is filled last, when the lights have their final places and strengths.
    manyLights.update()
    if (clock.updates % TIDY_EVERY === 0) dropBindGroups(engine, TIDY_EVERY)
    updateMs = performance.now() - start
  }

  function afterRender(): void {
    materialBudget.endFrame()
    // Once there is a renderer, that ends the timer's frame, with what it has marched.
    if (!media.built && materialBudget.demand > 0) timer.endFrame(0)
  }

  function terrainFor(eid: number): StreamedTerrain {
    requireAlive()
    transforms.applyChanges()
    terrains.applyChanges()
    const terrain = terrains.get(eid)
    if (!terrain) throw new MesoscapeError(eid, 'IsoTerrain', 'the entity does not have this component')
    return terrain
  }

  function terrain(eid: number): Terrain {
    terrainFor(eid)
    return terrainOf(
      () => terrainFor(eid),
      whenReady,
      () => caveLights.get(eid)?.lighting() ?? { lights: lightSourcesOf(scene) },
    )
  }

  /** Babylon steps its physics before it tells of a frame, and a body must find the ground at its first step. */
  function beforePhysics(): void {
    if (!scene.getPhysicsEngine?.()) return
    for (const system of [transforms, terrains]) system.applyChanges()
    for (const [, terrain] of terrains.resources()) terrain.beforePhysics()
  }

  async function whenReady(options: WhenReadyOptions = {}): Promise<void> {
    const isReady = (): boolean => {
      const areSystemsReady = systems.map((system) => system.isReady()).every(Boolean)
      // The fault may be a shader that the pipeline would wait for without end.
      const areMediaReady = media.isReady() || status.failures.size > 0
      return (shaders?.isReady() ?? true) && areMediaReady && manyLights.isReady() && areSystemsReady
    }
    await waitUntilReady(scene, status, { update: () => update(0), isReady }, options)
    await media.built?.warmUp()
  }

  function dispose(): void {
    if (isDisposed) return
    isDisposed = true
    stopWatching()
    for (const observer of observers) observer?.remove(true)
    for (const part of [
      ...systems.toReversed(),
      stores.SamplingRate,
      tweens,
      manyLights,
      lightSelection,
      media,
      timer,
      context.nodes,
      context.pool,
    ])
      part.dispose()
    dropBindGroups(engine, 0)
    onError.clear()
  }

  const meso: Mesoscape = {
    world,
    scene,
    components: componentsOf(stores),
    budget,
    onError,
    update,
    dispose,
    blend: (mood, seconds) => tweens.blend(mood, seconds),
    expectManyLights() {
      requireAlive()
      manyLights.require()
    },
    manageLights: (mesh, isManaged) => lightSelection.manage(mesh, isManaged),
    get stats() {
      return statsOf({ status, systems: [...systems, manyLights], planner, timer, media, materialBudget, updateMs })
    },
    get heatMap() {
      return planner.heatScale > 0
    },
    set heatMap(isOn) {
      planner.heatScale = flag(false).parse(isOn, 'heatMap') ? 256 : 0
    },
    node(eid) {
      requireAlive()
      if (!entityExists(world, eid)) throw new Error(`Entity ${eid} is not in this world`)
      transforms.applyChanges()
      return context.nodes.pin(eid)
    },
    entityOf: (node) => context.nodes.entityOf(node),
    async pick(x, y) {
      const { pick } = await import('./systems/picking.js')
      requireAlive()
      return pick(context, media.built, x, y)
    },
    terrain,
    waterAt(point) {
      requireAlive()
      return waterAt(context.waters, point)
    },
    props(eid) {
      requireAlive()
      return propsOf(stores, eid, () => ({ Scatter: scatters.get(eid)?.scenery, Biomes: biomes.get(eid)?.scenery }))
    },
    async save(options = {}) {
      const { saveLevel } = await import('./systems/level/save.js')
      requireAlive()
      return saveLevel({ ...context, terrain }, options)
    },
    load: async (level, options: LevelOptions = {}) =>
      (await import('./systems/level/load.js')).loadLevel({ ...context, terrain }, level, options, requireAlive),
    whenReady,
    async countSamples() {
      // The caller may be in the middle of a frame.
      await Promise.resolve()
      requireAlive()
      const render = (): void => {
        engine.beginFrame()
        scene.render(false, true)
        engine.endFrame()
      }
      return media.built?.marcher.countSamples(render) ?? 0
    },
  }
  hosts.set(meso, { context, media, systems, requireAlive })
  inspections.set(meso, { stores, surveyOf: (eid) => volumes.get(eid)?.survey })
  return meso
}
