import { addComponent, addEntity, createWorld, removeComponent, set } from 'bitecs'
import { expect, test, vi } from 'vitest'
import { number } from '../../src/core/schema.ts'
import { LazyCode, LazySystem } from '../../src/ecs/lazySystem.ts'
import { Status } from '../../src/ecs/status.ts'
import { Store } from '../../src/ecs/store.ts'
import { System } from '../../src/ecs/system.ts'

function open(download) {
  const [errors, applied] = [[], []]
  const context = { world: createWorld(), status: new Status(({ message }) => errors.push(message)) }
  const fields = { size: number(1, { min: 0 }), age: number(0) }
  const store = new Store(context.world, { name: 'Tree', fields }, context.status.report)
  const create = (eid) => ({ apply: (values, changed) => applied.push([eid, { ...values }, [...changed]]) })
  const system = new LazySystem(context, store, {
    code: new LazyCode(download),
    build: () => new System(context, store, create),
  })
  const plant = (values) => {
    const eid = addEntity(context.world)
    addComponent(context.world, eid, set(store.columns, values))
    return eid
  }
  return { ...context, Tree: store.columns, system, plant, errors, applied }
}

test("a system's code is fetched when its component first appears, and then sees all that was written meanwhile", async () => {
  const download = vi.fn(async () => ({}))
  const { world, status, Tree, system, plant, errors, applied } = open(download)
  system.update(0)
  expect(download).not.toHaveBeenCalled()
  const [kept, felled] = [plant({ size: 2 }), plant({})]
  system.update(0)
  expect(status.pending).toBe(2)
  removeComponent(world, felled, Tree)
  Tree.age[kept] = 5
  Tree.size[kept] = -1
  expect(errors).toEqual([expect.stringContaining(`Tree on entity ${kept}: size must be`)])
  await vi.waitUntil(() => status.pending === 0)
  system.update(0)
  expect(applied).toEqual([[kept, { size: 2, age: 5 }, ['size', 'age']]])
})

test('a download that fails is the fault of each entity, until a later write fetches the code', async () => {
  const download = vi.fn(async () => ({})).mockRejectedValueOnce(new Error('offline'))
  const { status, Tree, system, plant, errors, applied } = open(download)
  const eid = plant({})
  system.update(0)
  await vi.waitUntil(() => status.pending === 0)
  expect(errors).toEqual([`Tree on entity ${eid}: its code cannot be downloaded: offline`])
  Tree.age[eid] = 1
  system.update(0)
  await vi.waitUntil(() => status.pending === 0)
  system.update(0)
  expect([status.failures.size, applied.length]).toEqual([0, 1])
})
