import type { AssetContainer } from '@babylonjs/core/assetContainer.js'
import { LoadAssetContainerAsync } from '@babylonjs/core/Loading/sceneLoader.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { download, messageOf, nameOfUrl, refuseWebPage, relativePath, resolveUrl } from '../../core/files/download.js'
import { decodeText } from '../../core/files/text.js'
import { isObj } from '../../core/mesh/obj.js'
import { isPly } from '../../core/mesh/ply.js'
import { isStl } from '../../core/mesh/stl.js'
import { FieldError } from '../../core/schema.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { MAX_LIGHTS } from '../../materials/stoneMaterial.js'
import type { ModelFiles } from './mtlMaterials.js'

export type ModelFile = string | File | readonly File[]

const FORMATS = ['.glb', '.gltf', '.obj', '.stl', '.ply'] as const
type Format = (typeof FORMATS)[number]

/** The glTF extensions whose decoders Babylon fetches, with the class whose configuration says from where. */
const DECODERS = {
  _meshopt_compression: 'MeshoptCompression.Configuration',
  _draco_mesh_compression: 'DracoDecoder.DefaultConfiguration',
  _texture_basisu: 'KhronosTextureContainer2.URLConfig',
}

interface Opened extends Pick<ModelFiles, 'read'> {
  readonly bytes: Uint8Array<ArrayBuffer>
  /** What the names inside the file are relative to. */
  readonly rootUrl: string
  /** Turns the URL of a file that the model refers to into one that can be fetched. */
  locate(url: string): Promise<string>
}

/** Loads a model outside the scene, to be cloned into it. It lasts until `life` aborts. Errors are about `field`. */
export async function loadModelFile(
  source: ModelFile,
  scene: Scene,
  life: AbortSignal,
  field = 'source',
): Promise<AssetContainer> {
  const main = typeof source === 'string' ? source : mainFileOf([source].flat())
  const name = typeof main === 'string' ? nameOfUrl(main) : main.name
  try {
    const opened = await (typeof main === 'string'
      ? openUrl(main, life)
      : openFile(main, [source].flat() as File[], life))
    const container = until(life, await load(name, opened, scene, life))
    for (const node of [...container.cameras, ...container.lights]) node.dispose(true)
    if (!container.meshes.some((mesh) => mesh.getTotalVertices() > 0)) throw new Error('it holds no mesh')
    for (const mesh of container.meshes) mesh.receiveShadows = true
    for (const material of container.materials) Object.assign(material, { maxSimultaneousLights: MAX_LIGHTS })
    return container
  } catch (cause) {
    throw new FieldError(field, `"${name}" cannot be loaded: ${messageOf(cause)}`, { cause })
  }
}

/** Each loader is fetched when a model first needs it. */
async function load(name: string, opened: Opened, scene: Scene, life: AbortSignal): Promise<AssetContainer> {
  const { bytes, read } = opened
  const format = formatOf(bytes, name)
  if (format === '.glb' || format === '.gltf') {
    await import('@babylonjs/loaders/glTF/2.0/index.js')
    return loadWithBabylon(name, format, opened, scene, life).catch((cause) => Promise.reject(explained(cause, bytes)))
  }
  const { loadPolygons } = await import('./polygonModel.js')
  const container = await loadPolygons(format, bytes, { modelName: name, read }, scene, life)
  if (container) return container
  await import('@babylonjs/loaders/OBJ/index.js')
  const spaced = new TextEncoder().encode(decodeText(bytes).replace(/[ \t]+/g, ' '))
  return loadWithBabylon(name, format, { ...opened, bytes: spaced }, scene, life)
}

async function loadWithBabylon(
  name: string,
  format: Format,
  { bytes, rootUrl, locate }: Opened,
  scene: Scene,
  life: AbortSignal,
): Promise<AssetContainer> {
  life.throwIfAborted()
  return LoadAssetContainerAsync(format === '.glb' ? bytes : new File([bytes], `model${format}`), scene, {
    name,
    rootUrl,
    pluginExtension: format,
    // Instances would share one material, and the game decides what plays.
    pluginOptions: { gltf: { createInstances: false, animationStartMode: 0, preprocessUrlAsync: locate } },
  })
}

/** A script that cannot be fetched fails with a bare event. */
function explained(cause: unknown, bytes: Uint8Array): unknown {
  if (!/\[object \w*Event\]|load.*script/i.test(messageOf(cause))) return cause
  const json = new TextDecoder().decode(bytes.subarray(0, 2 ** 24))
  const needs = Object.entries(DECODERS).flatMap(([suffix, setting]) => {
    const extension = new RegExp(`(?:EXT|KHR)${suffix}`).exec(json)?.[0]
    return extension ? [`${extension}, whose decoder cannot be fetched: check the network, or set ${setting}`] : []
  })
  return needs.length > 0 ? new Error(`it uses ${needs.join('; or ')}`, { cause }) : cause
}

function mainFileOf(files: readonly File[]): File {
  return files.find(({ name }) => FORMATS.some((format) => name.toLowerCase().endsWith(format))) ?? files[0]
}

function lastPartOf(path: string): string {
  return path.split(/[\\/]/).pop() as string
}

async function openUrl(source: string, signal: AbortSignal): Promise<Opened> {
  const url = resolveUrl(source)
  const rootUrl = URL.canParse('.', url) ? new URL('.', url).href : ''
  const read = async (name: string): Promise<Uint8Array<ArrayBuffer>> => {
    if (!rootUrl) throw new Error('nothing lies beside a blob: or data: URL, so pass the Files together')
    return download(new URL(relativePath(name), rootUrl), signal)
  }
  return { bytes: await download(url, signal), rootUrl, read, locate: async (other) => other }
}

async function openFile(main: File, files: readonly File[], life: AbortSignal): Promise<Opened> {
  const bytes = new Uint8Array(await main.arrayBuffer())
  refuseWebPage(bytes)
  const find = (name: string): File | undefined => files.find((each) => each.name.toLowerCase() === name.toLowerCase())
  return {
    bytes,
    rootUrl: '',
    async read(path) {
      // An OBJ and its MTL are often renamed together.
      const file =
        find(lastPartOf(path)) ?? (/\.mtl$/i.test(path) ? find(main.name.replace(/\.\w+$/, '.mtl')) : undefined)
      if (!file) throw new Error('it is not among the files given')
      return new Uint8Array(await file.arrayBuffer())
    },
    async locate(other) {
      const name = lastPartOf(decodeURIComponent(other))
      const file = find(name)
      if (!file) throw new Error(`it needs "${name}", which is not among the files given`)
      const url = URL.createObjectURL(file)
      onAbort(life, () => URL.revokeObjectURL(url))
      return url
    },
  }
}

/** By content, since blob URLs and many servers' have no extension. The name only picks the reader that can say what is wrong. */
function formatOf(bytes: Uint8Array, name: string): Format {
  const head = decodeText(bytes.subarray(0, 65536))
  if (head.startsWith('glTF')) return '.glb'
  if (isPly(bytes)) return '.ply'
  if (isStl(bytes)) return '.stl'
  if (/^\s*\{/.test(head)) return '.gltf'
  if (isObj(head)) return '.obj'
  if (bytes.length > 0 && /\.stl$/i.test(name)) return '.stl'
  throw new Error(bytes.length === 0 ? 'it is empty' : 'it is not a whole glTF, GLB, OBJ, STL or PLY file')
}
