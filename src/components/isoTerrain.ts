import type { ValuesOf } from '../core/schema.js'
import { automatic, flag, list, number } from '../core/schema.js'
import { caves } from '../core/terrain/density/landscapes.js'
import { shapeFields } from '../core/terrain/shape.js'

export const isoTerrainSchema = {
  name: 'IsoTerrain',
  fields: {
    ...shapeFields,
    density: { ...shapeFields.density, initial: caves() },
    /** How far from the camera the terrain is meshed. */
    viewDistance: number(48, { above: 0 }),
    /** The last share of `viewDistance`, over which terrain with no `bounds` fades into the fog or darkness. 0 turns that off. */
    edgeFade: number(0.3, { min: 0, max: 1 }),
    /** How far full detail reaches; each doubling beyond halves it. `null` is 64 voxels, which is also the least. */
    detailDistance: automatic(number(32, { above: 0 })),
    /** The entities to mesh round. With none it is the camera. */
    viewers: { ...list(number(undefined, { whole: true, min: 0 }), { min: 0, max: 16 }, []), kind: 'entities' },
    /** Whether it builds static bodies near the moving bodies of the scene's physics, such as Havok. */
    colliders: flag(false),
  },
}

export type IsoTerrainValues = ValuesOf<typeof isoTerrainSchema.fields>
