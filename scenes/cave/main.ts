import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { notify, runPage } from '../page/page.js'
import { type Action, listen } from './controls.js'
import { Creature } from './creature.js'
import { offerPanel, takeDrops } from './extras.js'
import { furnish } from './level.js'
import { Player } from './player.js'
import { Miner, resume, save } from './progress.js'
import { findRoute, progressOf, stepAlong } from './route.js'
import { lightTorches, placeTorch } from './torches.js'

const [REACH, SWING, SAVE_EVERY_MS] = [5, 0.8, 3000]
/** A longer frame slows the game down, so that a stall does not make the player jump ahead. */
const LONGEST_FRAME_SECONDS = 0.25

const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement

runPage(async (page) => {
  const { scene, meso } = page
  const seed = Number(new URLSearchParams(location.search).get('seed') ?? 1)
  if (!Number.isInteger(seed)) throw new Error('The seed in the address must be a whole number, as in ?seed=7')
  lightTorches(page)
  const { cave, miner } = await resume(page, seed)
  const terrain = meso.terrain(cave)
  const route = findRoute(terrain)
  const goal = furnish(page, terrain, route)
  const [player, creature] = [new Player(page, terrain, route), new Creature(page, terrain, route)]
  const { camera } = player
  player.restore(Miner.pose[miner])
  offerPanel(page)
  takeDrops(page, terrain, camera)
  // For the browser's console.
  Object.assign(window, { game: { terrain, route, player, creature, Miner, miner } })

  function act(actions: ReadonlySet<Action>): void {
    const hit = actions.size > 0 && terrain.raycast(camera.position, camera.getDirection(Vector3.Forward()), REACH)
    if (hit && actions.has('torch')) placeTorch(page, hit.point, hit.normal)
    if (!hit || !actions.has('mine')) return
    const { gold = 0, amethyst = 0 } = terrain.mine({ center: hit.point, radius: SWING, strength: 3 }).removed
    Miner.gold[miner] += gold
    Miner.gems[miner] += amethyst
  }

  function showStatus(): void {
    const [gold, gems] = [Miner.gold, Miner.gems].map((volumes) => Math.ceil(10 * volumes[miner]))
    const way = stepAlong(route, progressOf(route, player.feet) + 1, route.path.length - 1).subtract(player.feet)
    element('compass').style.rotate = `${Math.atan2(way.x, way.z) - camera.rotation.y}rad`
    element('score').textContent = `Gold ${gold} · Amethyst ${gems} · ${Math.floor(Miner.seconds[miner])} s`
    element('won').hidden = !Miner.hasWon[miner]
  }

  const readInput = listen(page.canvas)
  scene.onBeforeAnimationsObservable.add(() => {
    const seconds = Math.min(scene.getEngine().getDeltaTime() / 1000, LONGEST_FRAME_SECONDS)
    const input = readInput(seconds)
    act(input.actions)
    player.update(input, seconds)
    creature.update(player.position, seconds)
    meso.components.Transform.rotation[goal][1] += seconds
    Miner.pose[miner] = player.pose
    Miner.hasWon[miner] ||= Vector3.Distance(player.position, meso.node(goal).position) < 2
    if (!Miner.hasWon[miner]) Miner.seconds[miner] += seconds
    showStatus()
  })
  setInterval(() => save(page, seed).catch(notify), SAVE_EVERY_MS)
  element('next').setAttribute('href', `?seed=${seed + 1}`)
})
