import { messageOf } from '../files/download.js'
import type { Image } from '../image.js'
import { parseImage } from '../image.js'
import type { ProceduralMaterialValues } from '../material/fields.js'
import type { Spectrum } from '../material/spectrum.js'
import { FieldError, flag } from '../schema.js'
import { extractParticles } from './extract.js'
import { fitSpectrum } from './fitSpectrum.js'
import { findForeground } from './segment.js'

export interface FitOptions {
  /** Makes a fit of about 1 KB instead of up to 4 KB, which costs a third as much to draw and matches less closely. */
  compact?: boolean
  /** Extracts sprites from the example: with `true` the regions that stand out, or else the white regions of a mask. */
  particles?: boolean | Image
  onProgress?(share: number): void
  signal?: AbortSignal
}

/** Values for `ProceduralMaterial`, as plain JSON. */
export type Fit = Pick<ProceduralMaterialValues, 'roughness' | 'particles'> & { pattern: 'fitted'; spectrum: Spectrum }

export interface FitRequest {
  readonly image: Image
  readonly compact: boolean
  readonly particles: boolean | Image
}

/** A larger example is cropped to this many pixels about its centre, and is not scaled. */
const LARGEST_SIDE = 2048

export function fitRequestOf(example: Image, { compact = false, particles = false }: FitOptions): FitRequest {
  const image = parseImage(example, 'image')
  const mask = typeof particles === 'boolean' ? particles : parseImage(particles, 'particles')
  if (typeof mask !== 'boolean' && (mask.width !== image.width || mask.height !== image.height)) {
    throw new FieldError(
      'particles',
      `must be a mask of the example's size, ${image.width} × ${image.height}, got ${mask.width} × ${mask.height}`,
    )
  }
  return {
    image: middleOf(image),
    compact: flag(false).parse(compact, 'compact'),
    particles: typeof mask === 'boolean' ? mask : middleOf(mask),
  }
}

/** Finds an endless texture that looks like an example. `spectrum.error` and `spectrum.warnings` say how well. */
export async function fitTexture(image: Image, options: FitOptions = {}): Promise<Fit> {
  options.signal?.throwIfAborted()
  return runFit(fitRequestOf(image, options), options.onProgress ?? (() => {}))
}

export function runFit({ image, compact, particles }: FitRequest, onProgress: (share: number) => void): Fit {
  const { width, height, data } = image
  const found =
    typeof particles === 'boolean'
      ? particles && findForeground(image)
      : Uint8Array.from({ length: width * height }, (_, i) =>
          Number(Math.min(particles.data[4 * i], particles.data[4 * i + 3]) > 127),
        )
  const layers = found ? extractParticles(image, found) : []
  const isOpaque = (pixel: number): boolean => data[4 * pixel + 3] > 127
  try {
    const spectrum = fitSpectrum(
      image,
      (pixel) => isOpaque(pixel) && !(found && layers.length > 0 && found[pixel]),
      compact,
      onProgress,
    )
    if (found && layers.length === 0)
      spectrum.warnings.push('No whole particle was found, so the example was fitted as it is.')
    if (data.some((byte, i) => i % 4 === 3 && byte < 128))
      spectrum.warnings.push('Clear pixels were left out. The fit is opaque.')
    return { pattern: 'fitted', spectrum, particles: layers, roughness: 0.8 }
  } catch (cause) {
    throw new Error(`Cannot fit the image: ${messageOf(cause)}`, { cause })
  }
}

function middleOf(image: Image): Image {
  const [width, height] = [image.width, image.height].map((side) => Math.min(side, LARGEST_SIDE))
  if (width * height === image.width * image.height) return image
  const data = new Uint8Array(4 * width * height)
  for (let y = 0; y < height; y++) {
    const start = 4 * ((y + ((image.height - height) >> 1)) * image.width + ((image.width - width) >> 1))
    data.set(image.data.subarray(start, start + 4 * width), 4 * y * width)
  }
  return { width, height, data }
}
