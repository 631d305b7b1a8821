import { mkdirSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { densities } from 'mesoscape'
import { Crowd, init, NavMeshQuery } from 'recast-navigation'
import { expect, test } from 'vitest'
import { blocksOf } from '../support/docs.ts'
import { openHeadless } from '../support/headless.ts'

const [recipe] = blocksOf('docs/navigation.md', 'ts')[0].split('await init()')
mkdirSync('.scratch', { recursive: true })
writeFileSync('.scratch/navigationRecipe.ts', `${recipe}export { createNavigation }`)
const { createNavigation } = await import(resolve('.scratch/navigationRecipe.ts'))
await init()

function open(density) {
  const { meso, spawn } = openHeadless()
  const terrain = meso.terrain(spawn({ IsoTerrain: { density, viewDistance: 8 } }))
  const { navMesh, follow } = createNavigation(terrain)
  const crowd = new Crowd(navMesh, { maxAgents: 4, maxAgentRadius: 0.5 })
  const settle = (point) => {
    while (follow(point));
  }
  /** How far an agent walks to get to a goal. */
  function walk(agent, goal) {
    agent.requestMoveTarget(goal)
    let walked = 0
    for (let frame = 0; frame < 900; frame++) {
      const from = agent.position()
      if (Math.hypot(from.x - goal.x, from.y - goal.y, from.z - goal.z) < 0.8) return walked
      follow(from)
      crowd.update(1 / 30)
      walked += Math.hypot(agent.position().x - from.x, agent.position().z - from.z)
    }
    return Number.POSITIVE_INFINITY
  }
  const addAgent = (point) => crowd.addAgent(point, { radius: 0.5, height: 1.8, maxSpeed: 4, maxAcceleration: 40 })
  return { terrain, navMesh, settle, walk, addAgent }
}

test("the docs' recipe has an agent go round a wall, and then through a hole that is dug in it", () => {
  const wall = densities.box({ center: [0, 0, 0], size: [2, 12, 24] })
  const { terrain, settle, walk, addAgent } = open(densities.union([densities.plane({ offset: 0.1 }), wall]))
  const [west, east] = [-6, 6].map((x) => ({ x, y: 0.1, z: 0 }))
  settle(west)
  const agent = addAgent(west)
  // The way round touches the wall's two far corners, at x = ±1 and z = 12.
  const round = walk(agent, east)
  expect(round).toBeGreaterThan(2 * Math.hypot(5, 12) + 2 - 0.8)
  expect(round).toBeLessThan(33)

  terrain.dig({ center: { x: 0, y: 1.6, z: 0 }, size: { x: 4, y: 3, z: 3 } })
  settle(east)
  expect(walk(agent, west)).toBeLessThan(12)
})

test("the recipe's tiles follow an agent up a ramp of the caverns, and are dropped behind it", () => {
  const { terrain, navMesh, settle, walk, addAgent } = open(densities.caverns({ seed: 1 }))
  const [spawn] = terrain.rooms({ min: { x: -1, y: -3, z: -1 }, max: { x: 1, y: 0, z: 1 } })
  const { path } = spawn.exits.find((exit) => exit.isWalkable && exit.path.at(-1).y > 8)
  settle(spawn.floor)
  const agent = addAgent(spawn.floor)
  for (const goal of path.filter((_, i) => i % 3 === (path.length - 1) % 3)) expect(walk(agent, goal)).toBeLessThan(14)
  expect(new NavMeshQuery(navMesh).findNearestPoly(spawn.floor).nearestRef).toBe(0)
})
