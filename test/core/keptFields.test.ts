import fc from 'fast-check'
import { expect, test } from 'vitest'
import { keptFieldsReceiver, keptFieldsSender } from '../../src/workers/keptFields.ts'

test('a worker is sent the same density once', () => {
  const [send, density] = [keptFieldsSender(), { type: 'heightMap', data: [123456] }]
  const texts = [0, 1, 2].map((place) => JSON.stringify(send({ density, place })))
  expect(texts.map((text) => text.includes('123456'))).toEqual([true, false, false])
})

test('every input arrives whole, however many terrains take turns', () => {
  const shapes = Array.from({ length: 12 }, (_, i) => ({ i }))
  const inputs = fc.record(
    { density: fc.constantFrom(...shapes, 3), rocks: fc.constantFrom(...shapes, null), place: fc.nat() },
    { requiredKeys: [] },
  )
  const arrives = (all) => {
    const [send, receive] = [keptFieldsSender(), keptFieldsReceiver()]
    for (const given of all) {
      const { input, kept } = structuredClone(send(given))
      receive(input, kept)
      expect(input).toEqual(given)
    }
  }
  fc.assert(fc.property(fc.array(inputs, { minLength: 40 }), arrives), { seed: 1, numRuns: 30 })
})
