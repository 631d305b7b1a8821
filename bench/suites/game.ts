import { Creature } from '../../scenes/cave/creature.ts'
import { furnish, spawnCave } from '../../scenes/cave/level.ts'
import { Player } from '../../scenes/cave/player.ts'
import { findRoute, progressOf } from '../../scenes/cave/route.ts'
import { countWork } from '../../test/support/counters.ts'
import { createEngine, createStage } from '../../test/support/stage.ts'
import { buildCave } from '../cave.ts'
import { finishFrame } from '../frames.ts'
import { against, race, round } from '../measure.ts'

const LEVEL = { width: 960, height: 540 }
/** By the room of the route that is being entered. */
const VIEWS = { mouth: 0, campfire: 1, grotto: 2, goal: -1 }

/** In plain PBR it has the same rock and lights, and nothing else. */
function buildGame(stage, isPlain) {
  const { meso, world } = stage
  const onlyLights = ({ Transform = {}, Light, Fog }) =>
    stage.spawn({ Transform, ...(Light && { Light }), ...(Fog && { Fog }) })
  const bareRock = ({ IsoTerrain }) => stage.spawn({ IsoTerrain: { ...IsoTerrain, rocks: [{ name: 'rock' }] } })
  const terrain = meso.terrain(spawnCave({ spawn: isPlain ? bareRock : stage.spawn }, 1))
  const route = findRoute(terrain)
  const page = { scene: stage.scene, world, meso, spawn: isPlain ? onlyLights : stage.spawn }
  furnish(page, terrain, route)
  if (!isPlain) new Creature(page, terrain, route).update(route.path[0], 0)
  const player = new Player(page, terrain, route)
  stage.scene.activeCamera = player.camera
  return (room) => player.returnTo(Math.max(progressOf(route, route.rooms.at(room).floor) - 2, 0))
}

/** Each has an engine of its own, so that it compiles its own shaders. */
async function load(backEnd, build) {
  const stage = await createStage(backEnd, { ...LEVEL, engine: await createEngine(backEnd) })
  const start = performance.now()
  const enter = build(stage)
  await stage.meso.whenReady()
  await finishFrame(stage)
  return { ...stage, enter, seconds: (performance.now() - start) / 1000 }
}

export default async function* game({ backEnd }) {
  const cave = await load(backEnd, buildCave)
  cave.engine.dispose()
  const full = await load(backEnd, (stage) => buildGame(stage, false))
  yield `loading: ${round(full.seconds)} s, the cave ${round(cave.seconds)} s, ${against(full.seconds / cave.seconds, '×', { atMost: 2 })}`
  const plain = await load(backEnd, (stage) => buildGame(stage, true))
  const turning = (stage) => () => {
    stage.scene.activeCamera.rotation.y += 0.02
    return finishFrame(stage)
  }
  for (const [name, room] of Object.entries(VIEWS)) {
    for (const stage of [full, plain]) {
      stage.enter(room)
      await stage.meso.whenReady()
    }
    const times = await race({ full: turning(full), plain: turning(plain) }, { rounds: 5 })
    const { draws } = await countWork(full.engine, full.frame)
    yield `${name}: ${round(times.full)} ms, plain ${round(times.plain)} ms, ${against(times.full / times.plain, '×', { atMost: 3 })}; ${against(draws, ' draws', { atMost: 150 })}`
  }
  for (const { engine } of [full, plain]) engine.dispose()
}
