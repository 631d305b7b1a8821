import { record, type Vec3 } from '../schema.js'
import { installCaverns } from './caverns/generator.js'
import { caveMapOf } from './caverns/roomQuery.js'
import { compileDensity } from './density/operations.js'
import { EditHistory } from './edits/editHistory.js'
import { rockSetOf } from './rocks/rocks.js'
import { boundedDensity, type ShapeValues, shapeFields, shapeOf, type TerrainShape } from './shape.js'

/** A terrain without a renderer, as on a game server. It has the rock that `IsoTerrain` shows for the same values. */
export function createTerrainShape(options: Pick<ShapeValues, 'density'> & Partial<ShapeValues>): TerrainShape {
  installCaverns()
  const values = record(shapeFields).parse(options, 'options')
  const history = new EditHistory()
  const identity = (point: Vec3): Vec3 => point
  const caves = caveMapOf(values.density)
  const rocks = rockSetOf(values.rocks, caves, 'options.rocks')
  history.rebase(compileDensity(boundedDensity(values)), values.voxelSize, rocks)
  return shapeOf(() => ({
    history,
    caves,
    space: { toTerrain: identity, toWorld: identity, toPoint: identity },
    changed() {},
  }))
}
