import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { download, messageOf, nameOfUrl, resolveUrl } from '../../core/files/download.js'
import type { Image, ImageSource } from '../../core/image.js'
import { parseImage } from '../../core/image.js'
import { FieldError } from '../../core/schema.js'
import { TILING_CHUNK } from '../../gpu/shaderChunks.js'
import { languageOf, shaderLibraryOf } from '../../gpu/shaderLibrary.js'

/** The shaders that tile photos, which must be there before a material turns them on. */
export function loadTilingShaders(engine: AbstractEngine): Promise<void> {
  return shaderLibraryOf(languageOf(engine)).load(TILING_CHUNK)
}

/** The pixels of an image, as stored: with no colour management, since they may be normals or heights. */
export async function loadImage(source: ImageSource, path: string, signal: AbortSignal): Promise<Image> {
  if (typeof source !== 'string') return parseImage(source, path)
  try {
    const bytes = await download(resolveUrl(source), signal)
    const bitmap = await createImageBitmap(new Blob([bytes]), {
      colorSpaceConversion: 'none',
      premultiplyAlpha: 'none',
    }).catch((cause) => {
      throw new Error('it is not an image that this browser can decode', { cause })
    })
    const canvas = new OffscreenCanvas(bitmap.width, bitmap.height)
    const painter = canvas.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D
    painter.drawImage(bitmap, 0, 0)
    const image = painter.getImageData(0, 0, canvas.width, canvas.height)
    let isOpaque = true
    for (let at = 3; isOpaque && at < image.data.length; at += 4) isOpaque = image.data[at] === 255
    const straight = isOpaque ? undefined : (await import('./straightAlpha.js')).readStraightAlpha(bitmap)
    bitmap.close()
    return straight ?? image
  } catch (cause) {
    throw new FieldError(path, `"${nameOfUrl(source)}" cannot be loaded: ${messageOf(cause)}`, { cause })
  }
}
