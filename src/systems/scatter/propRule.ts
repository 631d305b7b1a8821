import type { PropValues } from '../../components/scatter.js'
import { type PropRule, seedOf } from '../../core/props/propTile.js'
import { SHAPES } from '../../core/props/shapes.js'
import { FieldError, mismatch } from '../../core/schema.js'
import type { Ground } from '../ground.js'

/** The least spacing and the most view distance, in voxels, and the most sites across the view. */
const [LEAST_SPACING, MOST_REACH, MOST_ACROSS] = [0.1, 512, 400]

/** One kind of prop. */
export interface PropEntry extends Readonly<PropValues> {
  readonly biomes: readonly string[]
  readonly prefab?: number | null
}

/** Checks an entry against its terrain, and fills in what it leaves open. `path` comes before a field's name. */
export function ruleOf(entry: PropEntry, ground: Ground, path = ''): PropRule {
  const { rocks, biomes, spacing, slope, clumping, viewDistance, model, prefab = null } = entry
  const { voxelSize } = ground.shape
  const isBuiltIn = model === null && prefab === null
  if (model !== null && prefab !== null) throw new FieldError(`${path}model`, 'and prefab are both set: choose one')
  for (const [name, isSet] of Object.entries({ color: entry.color !== null, emission: entry.emission > 0 }))
    if (isSet && !isBuiltIn)
      throw new FieldError(path + name, 'is for a built-in shape: set it on the material instead')
  ground.requireKnown(entry, path)
  if (viewDistance > MOST_REACH * voxelSize)
    throw mismatch(`${path}viewDistance`, `at most ${MOST_REACH * voxelSize}, or ${MOST_REACH} voxels`, viewDistance)
  const least = Math.max(LEAST_SPACING * voxelSize, viewDistance / MOST_ACROSS)
  if (spacing < least) throw mismatch(`${path}spacing`, `at least ${least} at this voxelSize and viewDistance`, spacing)
  const shape = isBuiltIn ? SHAPES[entry.shape] : { size: [1, 1], align: 0, lean: 0 }
  return {
    ...{ rocks, biomes, spacing, slope, clumping },
    on: entry.on ?? (isBuiltIn && entry.shape === 'stalactite' ? 'ceiling' : 'floor'),
    size: entry.size ?? shape.size,
    align: entry.align ?? shape.align,
    lean: entry.align === null ? shape.lean : 0,
    // Two shapes with the same seed and spacing would otherwise stand in each other.
    seed: seedOf(isBuiltIn ? entry.shape : 'model', entry.seed),
  }
}
