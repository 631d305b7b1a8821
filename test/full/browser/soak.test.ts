import { Effect } from '@babylonjs/core/Materials/effect.js'
import { removeComponent, removeEntity } from 'bitecs'
import fc from 'fast-check'
import { densities, noise } from 'mesoscape'
import { expect, onTestFinished, test } from 'vitest'
import { census, join } from '../../support/game.ts'
import { volumeOf } from '../../support/mesh.ts'
import { onEachBackEnd } from '../../support/onEach.ts'
import { createEngine, loseContext } from '../../support/stage.ts'
import { nextTask } from '../../support/terrain.ts'

const OPERATIONS = 3000
const VOLUMES = [1, 2].map((seed) => volumeOf([12, 12, 12], (x, y, z) => noise(x / 5, y / 5, z / 5, seed)))

/** Each makes a component's values from a number in 0–1. */
const VALUES = {
  Transform: (share) => ({ position: [4 * share - 2, 0, 0] }),
  Model: (share) => ({ size: 0.5 + share }),
  ProceduralMaterial: (share) => ({ scale: 1 + Math.round(3 * share) }),
  Hypertexture: (share) => ({ body: 'sphere', seed: Math.round(9 * share), layers: [{ amplitude: 0.1 * share }] }),
  VolumeSplat: (share) => ({ volume: VOLUMES[Math.round(share)], size: 0.5 + share }),
  FogVolume: (share) => ({ density: share }),
  IsoTerrain: (share) => ({
    density: densities.sphere({ center: [5, 5, 5], radius: 1 + Math.round(share) }),
    viewDistance: 8,
  }),
  Fog: (share) => ({ density: share / 9 }),
  SamplingRate: (share) => ({ priority: 0.1 + share }),
}

/** Only the last-resort collection drops what V8's optimised code and caches hold. */
const heapBytes = async () => {
  for (let i = 0; i < 3; i++) await window.gc({ type: 'major', execution: 'async', flavor: 'last-resort' })
  return performance.memory.usedJSHeapSize
}

onEachBackEnd('a soak', (open, backEnd) => {
  test('of random adds, removes, edits, resizes and context losses ends at its baseline', async () => {
    Effect.PersistentMode = false
    onTestFinished(() => Object.assign(Effect, { PersistentMode: true }))
    const engine = await createEngine(backEnd)
    onTestFinished(() => engine.dispose())
    const { scene } = await open({ engine, size: 8 })
    const workers = new Set()
    const { Worker } = window
    onTestFinished(() => Object.assign(window, { Worker }))
    window.Worker = class extends Worker {
      postMessage(message) {
        super.postMessage(message)
        workers.add(this)
      }
      terminate() {
        super.terminate()
        workers.delete(this)
      }
    }

    async function soak(seed, count) {
      const { world, meso, spawn, add, errors } = join(scene)
      const shares = fc.sample(fc.nat(999), { seed, numRuns: 3 * count, unbiased: true }).map((i) => i / 1000)
      // Babylon logs errors if the context is lost while it is first fetching a material's shaders.
      const ids = [{ Model: {} }, { ProceduralMaterial: {} }, { FogVolume: {} }, {}, {}, {}].map(spawn)
      await meso.whenReady()
      for (let i = 0; i < count; i++) {
        const [deed, which, share] = shares.slice(3 * i, 3 * i + 3)
        const [slot, name] = [i % ids.length, Object.keys(VALUES)[Math.floor(which * 9)]]
        if (deed < 0.55) add(ids[slot], { [name]: VALUES[name](share) })
        else if (deed < 0.8) removeComponent(world, ids[slot], meso.components[name])
        else if (deed < 0.9) ids[slot] = removeEntity(world, ids[slot]) ?? spawn({})
        else if (deed < 0.92) engine.setSize(4 + Math.floor(12 * which), 4 + Math.floor(12 * share))
        else if (meso.components.IsoTerrain.voxelSize[ids[slot]])
          meso.terrain(ids[slot]).dig({ center: { x: 5, y: 5 + share, z: 5 }, radius: 1 })
        if (i % 40 === 39) {
          engine.beginFrame()
          scene.render()
          engine.endFrame()
          await nextTask()
        } else if (i % 3 === 0) meso.update(0.01)
        if (i % 1000 === 300) await loseContext(engine)
      }
      await meso.whenReady()
      meso.dispose()
      expect(errors).toEqual([])
      await nextTask()
      return new WeakRef(world)
    }

    // The first run fills Babylon's own caches, which must not keep its world either.
    const worlds = [await soak(1, OPERATIONS / 6)]
    const before = { census: census(scene), heap: await heapBytes() }
    worlds.push(await soak(2, OPERATIONS))
    // A read-back that is still on its way holds the world until it arrives.
    const alive = async () => (await heapBytes()) && worlds.filter((each) => each.deref()).length
    await expect.poll(alive, { timeout: 40_000, interval: 500 }).toBe(0)
    const grownMiB = ((await heapBytes()) - before.heap) / 2 ** 20
    expect([census(scene), workers.size]).toEqual([before.census, 0])
    // The browser frees the mapped buffers of lost WebGPU devices only in its own time.
    expect(grownMiB).toBeLessThan(engine.isWebGPU ? 16 : 4)
  })
})
