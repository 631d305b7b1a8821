import { buildSplatModel, noise } from 'mesoscape'
import { benchStage } from '../frames.ts'
import { against, round } from '../measure.ts'

/** A shell of noise, which has detail at every size. */
function shell(side) {
  const waves = [0, 1, 2].map((axis) =>
    Float32Array.from(
      { length: side },
      (_, i) => 0.04 * noise((9 * i) / side, axis, 0.5) + 0.01 * noise((60 * i) / side, axis, 3),
    ),
  )
  const data = new Uint8ClampedArray(side ** 3)
  for (let z = 0, at = 0; z < side; z++) {
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) {
        const radius = Math.sqrt((x / side - 0.5) ** 2 + (y / side - 0.5) ** 2 + (z / side - 0.5) ** 2)
        data[at++] = 255 - 1100 * Math.abs(radius - 0.33 + waves[0][x] + waves[1][y] + waves[2][z])
      }
    }
  }
  return { dims: [side, side, side], spacing: [1, 1, 1], data }
}

/** Builds a model, and watches the heap each time that the build reports progress. */
function measureBuild(volume) {
  window.gc?.()
  const before = performance.memory?.usedJSHeapSize
  let peak = before
  const start = performance.now()
  buildSplatModel(volume, {
    onProgress: () => {
      peak = Math.max(peak, performance.memory?.usedJSHeapSize)
    },
  })
  return { ms: performance.now() - start, mebibytes: (peak - before + volume.data.length) / 2 ** 20 }
}

export default async function* volumeBuild({ backEnd }) {
  const volumes = [256, 512].map(shell)
  measureBuild(volumes[0])
  const [small, large] = volumes.map(measureBuild)
  yield `build time: 256³ ${round(small.ms)} ms, 512³ ${round(large.ms)} ms, ${against(large.ms / small.ms, '×', { atMost: 10 })}`
  yield `peak heap: 256³ ${round(small.mebibytes)} MiB, 512³ ${round(large.mebibytes)} MiB, ${against(large.mebibytes / small.mebibytes, '×', { atMost: 10 })}`

  const stage = await benchStage(backEnd)
  const eid = stage.spawn({ VolumeSplat: { volume: volumes[1], memoryLimitMiB: 64, size: 2.4, shading: 'none' } })
  const coverage = (await stage.shoot()).coverage()
  const { gpuBytes } = stage.meso.stats.entities.get(eid)
  yield `512³ under a 64 MiB limit: ${against(gpuBytes / 2 ** 20, ' MiB', { atMost: 64 })} on the GPU, covering ${round(100 * coverage)}% of the view`
  stage.dispose()
}
