import { ClusteredLightContainer } from '@babylonjs/core/Lights/Clustered/clusteredLightContainer.js'
import '@babylonjs/core/Lights/Clustered/clusteredLightingSceneComponent.js'
import { PointLight } from '@babylonjs/core/Lights/pointLight.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { createTerrainShape, densities, materials } from 'mesoscape'
import { LightSolver } from '../../src/core/light/solver.ts'
import { compileDensity } from '../../src/core/terrain/density/operations.ts'
import { EditHistory } from '../../src/core/terrain/edits/editHistory.ts'
import { editField, reachOfEdit } from '../../src/core/terrain/edits/edits.ts'
import { finishFrame } from '../frames.ts'
import { mainThreadMs, openLevel, raceLevels, workOf } from '../levels.ts'
import { against, median, round } from '../measure.ts'

const DENSITY = densities.caves({ seed: 7 })
const TORCH = { type: 'point', range: 9, color: [1, 0.7, 0.4], falloff: 'linear' }
const path = (stage, frame) => stage.look([0.02 * frame, 0.1, -2 + 0.03 * frame], [-3, -0.6, 8])

/** Places on the walls of a level that is 128 units square. The first eight are spread as evenly as all 256 are. */
function torchPlaces() {
  const options = { min: [-64, -4, -64], max: [64, 4, 64], spacing: 2, on: 'wall' }
  const spots = createTerrainShape({ density: DENSITY }).scatter(options)
  return Array.from({ length: 256 }, (_, i) => {
    const { point, normal } = spots[Math.floor(((0.5 + 0.618034 * i) % 1) * spots.length)]
    return point.map((part, axis) => part + 0.6 * normal[axis])
  })
}

/** The player carries the first torch, and all of them flicker. */
function openTorchLit(backEnd, places, { hasCaveLight = false } = {}) {
  let carried
  function build({ spawn, meso, camera }) {
    const cave = { IsoTerrain: { density: DENSITY, viewDistance: 40 }, ProceduralMaterial: materials.limestone }
    spawn({ ...cave, Light: { intensity: 0.1 }, ...(hasCaveLight && { CaveLight: {} }) })
    carried = spawn({ Light: { ...TORCH, flicker: 0.3 } })
    meso.node(carried).parent = camera
    for (const position of places.slice(1)) spawn({ Transform: { position }, Light: { ...TORCH, flicker: 0.3 } })
  }
  return openLevel(backEnd, {}, build, path)
}

/** The peer: the same torches, without flicker, in Babylon's own clusters and with the same falloff. */
async function openClustered(backEnd, places) {
  function build({ spawn, scene, camera }) {
    spawn({
      IsoTerrain: { density: DENSITY, viewDistance: 40 },
      ProceduralMaterial: materials.limestone,
      Light: { intensity: 0.1 },
    })
    scene.onNewMaterialAddedObservable.add((material) => Object.assign(material, { usePhysicalLightFalloff: false }))
    const lights = [[0, 0, 0], ...places.slice(1)].map((position) =>
      Object.assign(new PointLight('torch', new Vector3(...position), scene), {
        range: TORCH.range,
        diffuse: new Color3(...TORCH.color),
      }),
    )
    lights[0].parent = camera
    new ClusteredLightContainer('torches', lights, scene)
  }
  return openLevel(backEnd, {}, build, path)
}

/** The longest that an update, or a result that arrives between frames, holds the main thread during a walk. */
async function longestTaskMs(level) {
  let longest = 0
  for (let frame = 0; frame < 30; frame++) {
    path(level, 4 * frame)
    level.meso.update(1 / 60)
    longest = Math.max(longest, level.meso.stats.updateMs)
    for (let waits = 0; waits < 20; waits++) {
      const start = performance.now()
      await new Promise((resolve) => setTimeout(resolve, 5))
      longest = Math.max(longest, performance.now() - start - 5)
    }
    await finishFrame(level)
  }
  return longest
}

/** The worker's own work, on this thread: the rock maps that the change touches, and the fine cascade. */
function* timeSettling(places, gpuBytes) {
  const history = new EditHistory()
  history.rebase(compileDensity(DENSITY), 0.5)
  const solver = new LightSolver(history.field, 0.5, [1, 3])
  const rest = { direction: [0, -1, 0], angle: 1 }
  const lights = [
    ...places.map((position) => ({ ...TORCH, ...rest, position })),
    { ...TORCH, ...rest, type: 'ambient', position: [0, 0, 0] },
  ]
  const request = {
    center: [0, 0, 0],
    lights,
    glows: new Float32Array(),
    albedo: [0.4, 0.38, 0.35],
    emission: [0, 0, 0],
    bounces: 3,
  }
  function timed(change) {
    const start = performance.now()
    for (const { position } of change()) solver.castRockMap(position, TORCH.range)
    solver.solve({ ...request, cascade: 0 })
    return performance.now() - start
  }
  const firstMs = timed(() => lights.slice(0, -1))
  solver.solve({ ...request, cascade: 1 })
  const rounds = [0, 1, 2, 3, 4, 5, 6]
  const moves = rounds.map((i) => timed(() => [Object.assign(lights[0], { position: [0.3 * i, 0, -2] })]))
  const digs = rounds.map((i) => {
    const edit = editField.parse({ type: 'dig', center: [i - 3, -2, 2], radius: 1.5 }, 'edit')
    history.apply(edit)
    return timed(() => {
      solver.edit(history.field, [reachOfEdit(edit, 0.5)])
      return lights.filter(({ position }) => Math.hypot(...position.map((part, axis) => part - edit.center[axis])) < 13)
    })
  })
  const limit = { atMost: 250 }
  yield `  it settles after a dig in ${against(median(digs), ' ms', limit)}, after a moved light in ${against(median(moves), ' ms', limit)}, and at first in ${round(firstMs)} ms`
  yield `  ${round(gpuBytes / 2 ** 20)} MiB on the GPU and ${round(solver.bytes / 2 ** 20)} in the worker, ${against((gpuBytes + solver.bytes) / 2 ** 20, ' MiB', { atMost: 32 })}`
}

export default async function* lights({ backEnd }) {
  const places = torchPlaces()
  const levels = {
    few: await openTorchLit(backEnd, places.slice(0, 8)),
    many: await openTorchLit(backEnd, places),
    peer: await openClustered(backEnd, places),
    cave: await openTorchLit(backEnd, places, { hasCaveLight: true }),
  }
  const ms = await raceLevels(levels)
  const [few, many, peer, cave] = await mainThreadMs(Object.values(levels))
  yield `8 torches ${round(ms.few)} ms, 256 torches ${round(ms.many)} ms, ${against(ms.many / ms.few, '×', { atMost: 1.5 })}`
  yield `  main thread ${round(few)} and ${round(many)} ms, ${against(many / few, '×', { atMost: 2 })}`
  yield `  ${(await workOf(levels.many)).text}; with 8, ${(await workOf(levels.few)).text}`
  yield `  in Babylon's ClusteredLightContainer: ${round(ms.peer)} ms, and ${round(peer)} ms of the main thread`
  yield `256 torches and CaveLight: ${round(ms.cave)} ms, ${against(ms.cave / ms.many, '×', { atMost: 1.25 })}`
  yield `  main thread ${round(cave)} ms, and its longest task on a walk ${round(await longestTaskMs(levels.cave))} ms; without CaveLight, ${round(await longestTaskMs(levels.many))} ms`
  const gpuBytes = levels.cave.meso.stats.gpuBytes - levels.many.meso.stats.gpuBytes
  for (const level of Object.values(levels)) await level.dispose()
  yield* timeSettling(places, gpuBytes)
}
