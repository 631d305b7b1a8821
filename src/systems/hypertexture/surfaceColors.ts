import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Paint, PaintedMesh } from '../../core/hypertexture/colorField.js'
import { idOf } from '../../core/identity.js'
import type { Image } from '../../core/image.js'
import { type Color, FieldError } from '../../core/schema.js'
import type { Surface } from '../../ecs/surfaces.js'
import { ownMaterialOf } from '../../materials/materialLayer.js'
import { isOpenPbr } from '../../materials/stockMaterials.js'
import { indicesOf } from '../model/triangles.js'

/** Equal for two surfaces of the same colours. */
export function colorKeyOf({ meshes }: Surface): string {
  return meshes.map((mesh) => idOf(ownMaterialOf(mesh) ?? mesh)).join()
}

/** A surface's colours, for the vertices in the order of `trianglesOf`. */
export async function colorsOf({ meshes }: Surface): Promise<Pick<PaintedMesh, 'attributes' | 'paints'>> {
  const attributes = new Float32Array(5 * meshes.reduce((sum, mesh) => sum + mesh.getTotalVertices(), 0))
  const paints: Paint[] = []
  let first = 0
  for (const mesh of meshes) {
    const whole = ownMaterialOf(mesh)
    const indices = Uint32Array.from(indicesOf(mesh))
    const parts =
      whole instanceof MultiMaterial
        ? mesh.subMeshes.map((part) => ({
            material: whole.subMaterials[part.materialIndex],
            own: indices.subarray(part.indexStart, part.indexStart + part.indexCount),
          }))
        : [{ material: whole, own: indices }]
    const colors = mesh.getVerticesData('color')
    const stride = (colors?.length ?? 0) / mesh.getTotalVertices()
    for (const { material, own } of parts) {
      const { color, texture } = colorOf(material)
      const uvs = mesh.getVerticesData(texture?.coordinatesIndex ? `uv${texture.coordinatesIndex + 1}` : 'uv')
      const { m } = texture?.getTextureMatrix() ?? Matrix.IdentityReadOnly
      for (const vertex of own) {
        const [u, v] = [uvs?.[2 * vertex] ?? 0, uvs?.[2 * vertex + 1] ?? 0]
        attributes.set(
          [
            m[0] * u + m[4] * v + m[8],
            m[1] * u + m[5] * v + m[9],
            ...[0, 1, 2].map((k) => colors?.[stride * vertex + k] ?? 1),
          ],
          5 * (first + vertex),
        )
      }
      paints.push({
        indices: own.map((vertex) => first + vertex),
        color,
        image: texture ? await pixelsIn(texture) : undefined,
      })
    }
    first += mesh.getTotalVertices()
  }
  return { attributes, paints }
}

function colorOf(material: Material | null): { color: Color; texture?: BaseTexture | null } {
  if (material instanceof PBRMaterial)
    return { color: material.albedoColor.toGammaSpace().asArray(), texture: material.albedoTexture }
  if (isOpenPbr(material))
    return { color: material.baseColor.toGammaSpace().asArray(), texture: material.baseColorTexture }
  if (material instanceof StandardMaterial)
    return { color: material.diffuseColor.asArray(), texture: material.diffuseTexture }
  return { color: [0.8, 0.8, 0.8] }
}

async function pixelsIn(texture: BaseTexture): Promise<Image> {
  while (!texture.isReady() && !texture.loadingError && texture.getScene())
    await new Promise((resolve) => setTimeout(resolve, 16))
  const { width, height } = texture.getSize()
  const data = texture.loadingError ? null : await texture.readPixels()
  if (!(data instanceof Uint8Array) || data.length < 4 * width * height)
    throw new FieldError('colorFrom', `is 'texture', but "${texture.name}" cannot be read as RGBA bytes`)
  return { width, height, data }
}
