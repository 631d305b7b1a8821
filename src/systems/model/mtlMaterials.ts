import type { AssetContainer } from '@babylonjs/core/assetContainer.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import { messageOf } from '../../core/files/download.js'
import { decodeText } from '../../core/files/text.js'
import { type Mtl, type MtlMap, parseMtl } from '../../core/mesh/mtl.js'
import type { Color } from '../../core/schema.js'
import { onAbort } from '../../ecs/lifetime.js'

/** The files beside a model. */
export interface ModelFiles {
  readonly modelName: string
  read(name: string): Promise<Uint8Array<ArrayBuffer>>
}

/** A model is still of use without its material or a texture, so one that is missing is only warned of. */
async function readOrWarn(name: string, { modelName, read }: ModelFiles): Promise<Uint8Array<ArrayBuffer> | undefined> {
  try {
    return await read(name)
  } catch (cause) {
    console.warn(`Mesoscape: "${modelName}" is shown without "${name}": ${messageOf(cause)}`)
    return undefined
  }
}

export async function readLibraries(names: readonly string[], files: ModelFiles): Promise<Map<string, Mtl>> {
  const texts = await Promise.all([...new Set(names)].map((name) => readOrWarn(name, files)))
  return new Map(texts.flatMap((bytes) => (bytes ? [...parseMtl(decodeText(bytes))] : [])))
}

/** Makes materials, and adds them and their textures to a container. */
export async function loadMaterials(
  descriptions: readonly [name: string, Mtl][],
  files: ModelFiles,
  container: AssetContainer,
  life: AbortSignal,
): Promise<Map<string, StandardMaterial>> {
  const names = new Set(descriptions.flatMap(([, { maps }]) => Object.values(maps).map(({ file }) => file)))
  const images = await Promise.all([...names].map(async (name) => [name, await readOrWarn(name, files)] as const))
  life.throwIfAborted()
  const urls = new Map(images.map(([name, bytes]) => [name, bytes && URL.createObjectURL(new Blob([bytes]))]))
  onAbort(life, () => {
    for (const url of urls.values()) if (url) URL.revokeObjectURL(url)
  })

  function textureOf({ file, scale, offset, strength, isClamped }: MtlMap): Texture | null {
    const url = urls.get(file)
    if (!url) return null
    const onError = (): void => console.warn(`Mesoscape: "${file}" of "${files.modelName}" cannot be decoded`)
    const texture = new Texture(url, container.scene, {
      forcedExtension: /\.\w+$/.exec(file)?.[0].toLowerCase(),
      onError,
    })
    Object.assign(texture, {
      name: file,
      uScale: scale[0],
      vScale: scale[1],
      uOffset: offset[0],
      vOffset: offset[1],
      level: strength,
    })
    if (isClamped) texture.wrapU = texture.wrapV = Texture.CLAMP_ADDRESSMODE
    container.textures.push(texture)
    return texture
  }

  function materialOf(name: string, { colors, maps, specularPower, alpha }: Mtl): StandardMaterial {
    const material = new StandardMaterial(name, container.scene)
    for (const [slot, color] of Object.entries(colors) as [keyof typeof colors, Color][])
      material[`${slot}Color`] = Color3.FromArray(color)
    for (const [slot, map] of Object.entries(maps) as [keyof typeof maps, MtlMap][])
      material[`${slot}Texture`] = textureOf(map)
    // Maya leaves the colour black where a texture replaces it.
    if (material.diffuseTexture && material.diffuseColor.equalsFloats(0, 0, 0)) material.diffuseColor = Color3.White()
    // A mask of its own is grey, while the colour's image has the mask in its alpha.
    if (material.opacityTexture) material.opacityTexture.getAlphaFromRGB = maps.opacity?.file !== maps.diffuse?.file
    material.specularPower = Math.max(specularPower ?? material.specularPower, 1)
    material.alpha = alpha ?? 1
    container.materials.push(material)
    return material
  }

  return new Map(descriptions.map(([name, description]) => [name, materialOf(name, description)]))
}
