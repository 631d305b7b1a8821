import { idOf } from '../../core/identity.js'
import type { MapLayer } from '../../core/material/mapLayer.js'
import { MAP_KINDS } from '../../core/material/mapLayer.js'
import type { LoadedLayer, PackedMaps } from '../../core/material/maps.js'
import { loadImage } from './images.js'

/** A layer, and its path for errors. */
export type NamedLayer = readonly [path: string, layer: MapLayer]

/** Layers with the same key pack to the same texels. */
export function keyOfLayers(layers: readonly NamedLayer[]): string {
  return JSON.stringify(
    layers.map(([path, layer]) => [path, layer.material, ...MAP_KINDS.map((kind) => layer[kind])]),
    (_, value) => (ArrayBuffer.isView(value) ? idOf(value) : value),
  )
}

export async function packLayers(layers: readonly NamedLayer[], signal: AbortSignal): Promise<PackedMaps> {
  const load = async ([path, layer]: NamedLayer): Promise<LoadedLayer> => {
    const [albedo, normal, height] = await Promise.all(
      MAP_KINDS.map((kind) => (layer[kind] === null ? null : loadImage(layer[kind], `${path}.${kind}`, signal))),
    )
    const { material } = layer
    const image =
      material?.pattern === 'image' &&
      material.image &&
      (await loadImage(material.image, `${path}.material.image`, signal))
    return { albedo, normal, height, material: material && image ? { ...material, image } : material }
  }
  const { textureJobs } = await import('../../workers/textureJobs.js')
  return textureJobs.run('packMaps', await Promise.all(layers.map(load)), { signal })
}
