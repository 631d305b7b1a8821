import type { AssetContainer } from '@babylonjs/core/assetContainer.js'
import { LoadAssetContainerAsync } from '@babylonjs/core/Loading/sceneLoader.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { download, messageOf, nameOfUrl, refuseWebPage, resolveUrl } from '../../core/download.js'
import { isPly } from '../../core/ply.js'
import { FieldError } from '../../core/schema.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { MAX_LIGHTS } from '../../materials/stoneMaterial.js'
import { plyContainer } from './plyModel.js'

export type ModelFile = string | File | readonly File[]

/** Each loader is fetched when a model first needs it. */
const LOADERS = {
  '.glb': () => import('@babylonjs/loaders/glTF/2.0/index.js'),
  '.gltf': () => import('@babylonjs/loaders/glTF/2.0/index.js'),
  '.obj': () => import('@babylonjs/loaders/OBJ/index.js'),
  '.stl': () => import('@babylonjs/loaders/STL/index.js'),
}
type Format = keyof typeof LOADERS

interface Opened {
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
    const container = until(
      life,
      isPly(opened.bytes) ? plyContainer(opened.bytes, scene) : await load(name, opened, scene, life),
    )
    for (const node of [...container.cameras, ...container.lights]) node.dispose(true)
    if (!container.meshes.some((mesh) => mesh.getTotalVertices() > 0)) throw new Error('it holds no mesh')
    for (const mesh of container.meshes) mesh.receiveShadows = true
    for (const material of container.materials) Object.assign(material, { maxSimultaneousLights: MAX_LIGHTS })
    return container
  } catch (cause) {
    throw new FieldError(field, `"${name}" cannot be loaded: ${messageOf(cause)}`, { cause })
  }
}

async function load(
  name: string,
  { bytes, rootUrl, locate }: Opened,
  scene: Scene,
  life: AbortSignal,
): Promise<AssetContainer> {
  const format = formatOf(bytes)
  await LOADERS[format]()
  life.throwIfAborted()
  const container = await LoadAssetContainerAsync(
    format === '.glb' ? bytes : new File([bytes], `model${format}`),
    scene,
    {
      name,
      rootUrl,
      pluginExtension: format,
      // Instances would share one material, and the game decides what plays.
      pluginOptions: { gltf: { createInstances: false, animationStartMode: 0, preprocessUrlAsync: locate } },
    },
  )
  if (format === '.stl') for (const mesh of container.meshes) mendNormals(mesh)
  return container
}

/** STL files often leave their normals at zero, which would light as black. */
function mendNormals(mesh: AbstractMesh): void {
  const normals = mesh.getVerticesData('normal')
  const isBlank = (_: number, i: number): boolean =>
    i % 3 === 0 && !(normals?.[i] || normals?.[i + 1] || normals?.[i + 2])
  if (normals?.some(isBlank) && mesh.getTotalIndices() > 0) mesh.createNormals(false)
}

function mainFileOf(files: readonly File[]): File {
  return (
    files.find(({ name }) => Object.keys(LOADERS).some((format) => name.toLowerCase().endsWith(format))) ?? files[0]
  )
}

async function openUrl(source: string, signal: AbortSignal): Promise<Opened> {
  const url = resolveUrl(source)
  const rootUrl = URL.canParse('.', url) ? new URL('.', url).href : ''
  return { bytes: await download(url, signal), rootUrl, locate: async (other) => other }
}

async function openFile(main: File, files: readonly File[], life: AbortSignal): Promise<Opened> {
  const bytes = new Uint8Array(await main.arrayBuffer())
  refuseWebPage(bytes)
  return {
    bytes,
    rootUrl: '',
    async locate(other) {
      const name = decodeURIComponent(other).split(/[\\/]/).pop() as string
      const file = files.find((each) => each.name.toLowerCase() === name.toLowerCase())
      if (!file) throw new Error(`it needs "${name}", which is not among the files given`)
      const url = URL.createObjectURL(file)
      onAbort(life, () => URL.revokeObjectURL(url))
      return url
    },
  }
}

/** By content, since blob URLs and many servers' have no extension. */
function formatOf(bytes: Uint8Array): Format {
  const head = new TextDecoder().decode(bytes.subarray(0, 65536))
  const isBinaryStl =
    bytes.length >= 84 && bytes.length === 84 + 50 * new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true)
  if (head.startsWith('glTF')) return '.glb'
  if (isBinaryStl || /^\s*solid\b[\s\S]*\bfacet\b/i.test(head)) return '.stl'
  if (/^\s*\{/.test(head)) return '.gltf'
  if (/^\s*v\s+[-+.\d]/m.test(head)) return '.obj'
  throw new Error(bytes.length === 0 ? 'it is empty' : 'it is not a whole glTF, GLB, OBJ, STL or PLY file')
}
