import { addComponent, addEntity, query } from 'bitecs'
import { notify, type Page } from '../page/page.js'
import { spawnCave } from './level.js'
import { Torch } from './torches.js'

/** The player's own state. `pose` is a position, then the pitch and the heading. */
export const Miner = {
  gold: [] as number[],
  gems: [] as number[],
  seconds: [] as number[],
  hasWon: [] as boolean[],
  pose: [] as number[][],
}

const components = { Miner, Torch }
const keyOf = (seed: number): string => `mesoscape cave ${seed}`

/** Loads the saved game of a seed, or else starts a new one. */
export async function resume(page: Page, seed: number): Promise<{ cave: number; miner: number }> {
  const { world, meso } = page
  const saved = localStorage.getItem(keyOf(seed))
  if (saved) await meso.load(saved, { components }).catch(notify)
  const [cave = spawnCave(page, seed)] = query(world, [meso.components.IsoTerrain])
  const [miner = addEntity(world)] = query(world, [Miner])
  if (addComponent(world, miner, Miner)) Miner.gold[miner] = Miner.gems[miner] = Miner.seconds[miner] = 0
  return { cave, miner }
}

export async function save({ world, meso }: Page, seed: number): Promise<void> {
  const entities = [meso.components.IsoTerrain, Miner, Torch].flatMap((component) => [...query(world, [component])])
  localStorage.setItem(keyOf(seed), await meso.save({ components, entities }))
}
