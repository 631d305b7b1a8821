import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Color, Vec3 } from '../../core/schema.js'
import { add, cross, normalized, scaled } from '../../core/vector.js'
import { footOf, type PropLayer, type PropTile, sizeOf } from './propLayer.js'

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
  private readonly known = new WeakMap<PropTile, { readonly key: string; readonly floats: readonly number[] }>()
  private parts: (readonly number[])[] = []

  constructor(node: TransformNode) {
    this.node = node
    this.material = Object.assign(new PBRMaterial('mesoscape glow', node.getScene()), { doNotSerialize: true })
  }

  /** `radiance` is in linear light. */
  update(layer: PropLayer, radiance: Color): void {
    // CaveLight samples the triangles in their order, which must not be that in which the tiles arrived.
    const tiles = [...layer.tiles].sort((a, b) => a.ids[0] - b.ids[0])
    const count = tiles.reduce((sum, { ids }) => sum + ids.length, 0)
    const stride = 2 ** Math.max(Math.ceil(Math.log2(count / MOST_GLOWING)), 0)
    const parts = tiles.map((tile) => this.trianglesOf(tile, stride))
    this.material.emissiveColor.set(...scaled(radiance, stride))
    if (parts.length === this.parts.length && parts.every((part, i) => part === this.parts[i])) return
    this.parts = parts
    this.mesh?.dispose()
    const positions = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0))
    if (positions.length === 0) return
    const origin = tiles[0].corner
    let at = 0
    for (const [i, part] of parts.entries()) {
      const shift = add(tiles[i].corner, origin, -1)
      for (let k = 0; k < part.length; k++) positions[at++] = part[k] + shift[k % 3]
    }
    const mesh = new Mesh('mesoscape glow', this.node.getScene(), this.node)
    mesh.setVerticesData('position', positions)
    mesh.releaseSubMeshes()
    mesh.position.set(...origin)
    this.mesh = Object.assign(mesh, { material: this.material, isPickable: false, doNotSerialize: true })
  }

  dispose(): void {
    this.mesh?.dispose()
    this.material.dispose()
  }

  /** Their corners, measured from the tile's. */
  private trianglesOf(tile: PropTile, stride: number): readonly number[] {
    const [key, known] = [`${tile.version} ${stride}`, this.known.get(tile)]
    if (known?.key === key) return known.floats
    const floats: number[] = []
    for (let i = 0; i < tile.ids.length; i++) {
      if (tile.absences[i] || tile.ids[i] % stride !== 0) continue
      const [size, normal] = [sizeOf(tile, i), [...tile.traits.subarray(4 * i, 4 * i + 3)] as Vec3]
      const middle = add(add(footOf(tile, i), tile.corner, -1), normal, 0.4 + 0.6 * size)
      const across = normalized(cross(normal, [0.6, 0, 0.8]), [0, 1, 0])
      const [a, b, c] = [0, 1, 2]
        .map((k) => (2 * Math.PI * k) / 3)
        .map((angle) => add(add(middle, across, size * Math.cos(angle)), cross(normal, across), size * Math.sin(angle)))
      floats.push(...a, ...b, ...c, ...c, ...b, ...a)
    }
    this.known.set(tile, { key, floats })
    return floats
  }
}
