import { expect, test } from 'vitest'
import { buildSplatModel, noise, packSplatModel, unpackSplatModel } from '../../src/core/index.ts'
import { gpuBytesOf } from '../../src/core/volume/splatModel.ts'
import { volumeOf } from '../support/mesh.ts'

const bytes = (volume) => ({ ...volume, data: Uint8Array.from(volume.data) })
const speck = bytes(volumeOf([96, 96, 96], (x, y, z) => (Math.max(x, y, z) < 12 ? 9 * x + y + z : x > 60 ? 80 : 0)))
const rough = bytes(volumeOf([96, 96, 96], (x, y, z) => 128 + 120 * noise(x / 5, y / 5, z / 5)))

test('empty and uniform regions cost no brick', () => {
  expect(gpuBytesOf(buildSplatModel(speck, { tolerance: 0 }))).toBeLessThan(0.3 * speck.data.length)
})

test.each([0.02, 0.1, 0.5])('a limit of %d MiB is kept, and is named', (memoryLimitMiB) => {
  const model = buildSplatModel(rough, { memoryLimitMiB })
  expect(gpuBytesOf(model) / 2 ** 20).toSatisfy((used) => used <= memoryLimitMiB && used > 0.3 * memoryLimitMiB)
  expect(model.limitedBy).toBe('memory')
})

test("data past the device's texture limit is coarsened, and says so", () => {
  const model = buildSplatModel(rough, { maxTextureSide: 64 })
  expect(Math.max(...model.atlasDims)).toBeLessThanOrEqual(64)
  expect(model.limitedBy).toBe('device')
})

test('the visual criterion spends nothing on detail that the transfer function hides', () => {
  const transfer = [
    { value: 250, extinction: 0 },
    { value: 255, extinction: 9 },
  ]
  const [visual, variance] = ['visual', 'variance'].map((criterion) =>
    gpuBytesOf(buildSplatModel(rough, { criterion, transfer })),
  )
  expect(visual).toBeLessThan(variance / 20)
})

test.each([-9999, -3.4e38, 1e6])('a plane of %d does not cost the other values their precision', (marker) => {
  const { range } = buildSplatModel(volumeOf([16, 16, 16], (x, y, z) => (x === 0 ? marker : Math.sin(x * y + z) ** 2)))
  expect(range).toEqual([expect.closeTo(0, 1), expect.closeTo(1, 1)])
})

test('a packed model comes back the same, and a cut, altered or newer one is refused', () => {
  const model = buildSplatModel(speck)
  const packed = packSplatModel(model)
  expect(packSplatModel(unpackSplatModel(packed)).join()).toBe(packed.join())
  expect(unpackSplatModel(packed).splats).toEqual(model.splats)
  expect(() => unpackSplatModel(packed.subarray(0, 999))).toThrow('cut short or damaged')
  expect(() => unpackSplatModel(packed.with(-1, 77))).toThrow('cut short or damaged')
  expect(() => unpackSplatModel(packed.with(8, 3))).toThrow('its format is version 3')
})
