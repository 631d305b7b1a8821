import { expect, test } from 'vitest'
import { CELL_COUNT, lampCellAt, listLamps, NO_LAMP } from '../../src/core/lampCells.ts'

function randomFrom(seed) {
  let state = seed
  return (low, high) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return low + ((high - low) * state) / 2 ** 32
  }
}

function listAt({ lists, cellSize }, point) {
  const start = lists[lampCellAt(point, cellSize)]
  return [...lists.subarray(start, lists.indexOf(NO_LAMP, start))]
}

test.each([30, 300, 30_000])('over %d units, the list at a point has each lamp that reaches it, once', (span) => {
  const random = randomFrom(span)
  const place = () => [0, 1, 2].map(() => random(-span, span))
  const radiusOf = (column) => (column < 3 ? [1e9, 200, 40][column] : random(0.5, 12))
  const balls = Array.from({ length: 256 }, (_, column) => ({ column, center: place(), radius: radiusOf(column) }))
  const cells = listLamps(balls)
  for (let i = 0; i < 600; i++) {
    const { center, radius } = balls[1 + (i % 255)]
    const point = center.map((part) => part + random(-0.7, 0.7) * radius)
    const listed = listAt(cells, point)
    const reaching = balls.filter(
      (ball) => Math.hypot(...ball.center.map((at, axis) => at - point[axis])) < ball.radius,
    )
    expect(listed).toEqual(expect.arrayContaining(reaching.map(({ column }) => column)))
    expect(new Set(listed).size).toBe(listed.length)
  }
})

test('a lamp is listed in less than twice the volume of its ball', () => {
  const { lists, cellSize } = listLamps([{ column: 7, center: [0.3, -5, 11], radius: 9 }])
  const count = lists.subarray(CELL_COUNT).filter((entry) => entry === 7).length
  expect(count * cellSize ** 3).toBeLessThan(2 * (4 / 3) * Math.PI * 9 ** 3)
})

test('with no lamps every list is empty', () => expect(listAt(listLamps([]), [1, -2, 3])).toEqual([]))
