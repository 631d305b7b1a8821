import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Color, Vec3 } from '../../core/schema.js'
import { add, cross, normalized, scaled } from '../../core/vector.js'
import { footOf, type PropLayer, sizeOf } from './propLayer.js'

/** The most props that give light. A layer with more has every so many stand for the rest. */
const MOST_GLOWING = 400

/**
 * Tells CaveLight of glowing props. It takes its glows from emissive meshes and cannot see thin instances, so this is a
 * mesh that is never drawn, with a two-sided triangle above each prop.
 */
export class PropGlow {
  private readonly node: TransformNode
  private readonly material: PBRMaterial
  private mesh?: Mesh
  private key = 0

  constructor(node: TransformNode) {
    this.node = node
    this.material = Object.assign(new PBRMaterial('mesoscape glow', node.getScene()), { doNotSerialize: true })
  }

  /** `radiance` is in linear light. */
  update(layer: PropLayer, radiance: Color): void {
    const tiles = [...layer.tiles]
    const count = tiles.reduce((sum, { ids }) => sum + ids.length, 0)
    const stride = 2 ** Math.max(Math.ceil(Math.log2(count / MOST_GLOWING)), 0)
    const chosen = tiles.flatMap((tile) =>
      [...tile.ids.keys()].filter((i) => !tile.absences[i] && tile.ids[i] % stride === 0).map((i) => ({ tile, i })),
    )
    this.material.emissiveColor.set(...scaled(radiance, stride))
    const key = chosen.reduce((sum, { tile, i }) => sum + (tile.ids[i] % 2 ** 32), 0)
    if (key === this.key) return
    this.key = key
    this.mesh?.dispose()
    if (chosen.length === 0) return
    const origin = chosen[0].tile.corner
    const positions = chosen.flatMap(({ tile, i }) => {
      const [size, normal] = [sizeOf(tile, i), [...tile.traits.subarray(4 * i, 4 * i + 3)] as Vec3]
      const middle = add(add(footOf(tile, i), origin, -1), normal, 0.4 + 0.6 * size)
      const across = normalized(cross(normal, [0.6, 0, 0.8]), [0, 1, 0])
      const [a, b, c] = [0, 1, 2].map((k) =>
        add(add(middle, across, size * Math.cos(2.094 * k)), cross(normal, across), size * Math.sin(2.094 * k)),
      )
      return [a, b, c, c, b, a].flat()
    })
    const mesh = new Mesh('mesoscape glow', this.node.getScene(), this.node)
    mesh.setVerticesData('position', Float32Array.from(positions))
    mesh.releaseSubMeshes()
    mesh.position.set(...origin)
    this.mesh = Object.assign(mesh, { material: this.material, isPickable: false, doNotSerialize: true })
  }

  dispose(): void {
    this.mesh?.dispose()
    this.material.dispose()
  }
}
