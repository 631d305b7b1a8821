import { expect, test } from 'vitest'
import { inOrder } from '../../src/ecs/schedule.ts'

test('systems in the wrong order are refused, by name', () => {
  const systems = [
    { name: 'Model', after: [] },
    { name: 'Hypertexture', after: ['Model'] },
  ]
  expect(inOrder(systems)).toBe(systems)
  expect(() => inOrder(systems.toReversed())).toThrow('The Hypertexture system must run after the Model system')
})
