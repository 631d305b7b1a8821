import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { groupBy } from '../../core/collections.js'
import type { Color, Vec3 } from '../../core/schema.js'
import { add, length } from '../../core/vector.js'
import { type GlowCluster, type GlowingPoints, glowingPointsOf } from '../glowingPoints.js'
import { footOf, type PropLayer, type PropTile, sizeOf } from './propLayer.js'

/** The props in one cell of a tile glow as one. It has this many cells along a side. */
const CELLS = 8
/** A prop's mean outline, over the square of its size. */
const OUTLINE = 0.65

/** Tells CaveLight of glowing props, since it does not look at thin instances. */
export class PropGlow implements GlowingPoints {
  readonly node: TransformNode
  radiance: Color = [0, 0, 0]
  clusters: readonly GlowCluster[] = []
  private readonly known = new WeakMap<PropTile, { readonly version: number; readonly cluster: GlowCluster }>()

  constructor(node: TransformNode) {
    this.node = node
    glowingPointsOf(node.getScene()).add(this)
  }

  /** `radiance` is in linear light. */
  update(layer: PropLayer, radiance: Color): void {
    // CaveLight samples the points in their order, which must not be that in which the tiles arrived.
    const tiles = [...layer.tiles].filter(({ ids }) => ids.length > 0).sort((a, b) => a.ids[0] - b.ids[0])
    this.radiance = radiance
    this.clusters = tiles.map((tile) => {
      const known = this.known.get(tile)
      const cluster = known?.version === tile.version ? known.cluster : clusterOf(tile)
      this.known.set(tile, { version: tile.version, cluster })
      return cluster
    })
  }

  dispose(): void {
    glowingPointsOf(this.node.getScene()).delete(this)
  }
}

/** A cell's point lies above the prop that is nearest to the middle of its light, and so is in the air. */
function clusterOf(tile: PropTile): GlowCluster {
  const { corner, box, absences, traits } = tile
  const side = box[0][1] - box[0][0]
  const cellOf = (i: number): string =>
    add(footOf(tile, i), corner, -1)
      .map((part) => Math.floor((CELLS * part) / side))
      .join()
  const outlineOf = (i: number): number => OUTLINE * sizeOf(tile, i) ** 2
  const present = [...absences.keys()].filter((i) => !absences[i])
  const points = Array.from(groupBy(present, cellOf).values(), (props) => {
    const outline = props.reduce((sum, i) => sum + outlineOf(i), 0)
    const middle = props.reduce<Vec3>((sum, i) => add(sum, footOf(tile, i), outlineOf(i) / outline), [0, 0, 0])
    const gapOf = (i: number): number => length(add(footOf(tile, i), middle, -1))
    const nearest = props.reduce((best, i) => (gapOf(i) < gapOf(best) ? i : best))
    const normal = [...traits.subarray(4 * nearest, 4 * nearest + 3)] as Vec3
    return { place: add(footOf(tile, nearest), normal, 0.4 + 0.6 * sizeOf(tile, nearest)), outline }
  })
  return { center: add(corner, [1, 1, 1], side / 2), radius: side, points }
}
