import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { idOf } from '../../core/identity.js'
import { showsImage } from '../../core/material/fields.js'
import type { MapLayer } from '../../core/material/mapLayer.js'
import { MAP_KINDS } from '../../core/material/mapLayer.js'
import type { LoadedLayer, PackedMaps } from '../../core/material/maps.js'
import { loadImage, loadTilingShaders } from './images.js'

/** A layer, and its path for errors. */
export type NamedLayer = readonly [path: string, layer: MapLayer]

/** Layers with the same key pack to the same texels. */
export function keyOfLayers(layers: readonly NamedLayer[]): string {
  return JSON.stringify(
    layers.map(([path, layer]) => [path, layer.material, layer.pattern, ...MAP_KINDS.map((kind) => layer[kind])]),
    (_, value) => (ArrayBuffer.isView(value) ? idOf(value) : value),
  )
}

export async function packLayers(
  layers: readonly NamedLayer[],
  engine: AbstractEngine,
  signal: AbortSignal,
): Promise<PackedMaps> {
  if (layers.some(([, { pattern }]) => pattern === 'tiled')) await loadTilingShaders(engine)
  const load = async ([path, layer]: NamedLayer): Promise<LoadedLayer> => {
    const [albedo, normal, height] = await Promise.all(
      MAP_KINDS.map((kind) => (layer[kind] === null ? null : loadImage(layer[kind], `${path}.${kind}`, signal))),
    )
    const { material, pattern } = layer
    const image =
      material &&
      showsImage(material) &&
      material.image &&
      (await loadImage(material.image, `${path}.material.image`, signal))
    return { albedo, normal, height, pattern, material: material && image ? { ...material, image } : material }
  }
  const { textureJobs } = await import('../../workers/textureJobs.js')
  return textureJobs.run('packMaps', await Promise.all(layers.map(load)), { signal })
}
