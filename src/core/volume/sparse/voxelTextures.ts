// A volume's colours and its temperature are plain textures of bytes, at the finest level of detail that fits.

import type { ColorGrid } from '../../colorGrid.js'
import type { Vec3 } from '../../schema.js'
import { longestSideOf, type VoxelBox } from '../lattice.js'
import { BRICK_CELLS, BRICK_SIDE, dimsAt, Pyramid, pagesAt } from '../pyramid.js'
import { peakOf } from '../survey.js'
import { BlockGrid } from './blockGrid.js'
import type { Channel } from './channels.js'

/** A volume's temperatures. */
export interface HeatGrid {
  readonly dims: Vec3
  /** The value that a byte of 255 stands for. */
  readonly peak: number
  readonly texels: Uint8Array
  /** The highest byte in each of the grid's own pages. */
  readonly pagePeaks: Uint8Array
}

export interface TextureLimits {
  readonly bytes: number
  readonly maxTextureSide: number
}

/** The level of a volume whose samples a texture of these sizes has. */
export function levelOf(texture: Vec3, dims: Vec3): number {
  let level = 0
  while (level < 31 && dimsAt(dims, level).some((count, axis) => count > texture[axis])) level++
  return level
}

function levelWithin(dims: Vec3, texelBytes: number, { bytes, maxTextureSide }: TextureLimits): number {
  const fits = (sizes: Vec3): boolean =>
    Math.max(...sizes) <= maxTextureSide && sizes[0] * sizes[1] * sizes[2] * texelBytes <= Math.max(bytes, 32)
  let level = 0
  while (!fits(dimsAt(dims, level))) level++
  return level
}

export function heatGridOf({ dims }: VoxelBox, temperature: Channel, limits: TextureLimits): HeatGrid | undefined {
  const peak = peakOf(temperature)
  if (!(peak > 0)) return undefined
  const level = levelWithin(dims, 1, limits)
  const sizes = dimsAt(dims, level)
  const texels = new Uint8Array(sizes[0] * sizes[1] * sizes[2])
  const pagePeaks = writeBytes(new Pyramid({ dims, data: temperature }, [0, peak]), level, texels, 1)
  return { dims: sizes, peak, texels, pagePeaks }
}

/** Black has an alpha of 0, so that filtering blends none of it in. */
export function colorGridOf(box: VoxelBox, rgb: readonly Channel[], limits: TextureLimits): ColorGrid {
  const { dims, spacing } = box
  const level = levelWithin(dims, 4, limits)
  const sizes = dimsAt(dims, level)
  const texels = new Uint8Array(4 * sizes[0] * sizes[1] * sizes[2])
  for (const [part, data] of rgb.entries())
    writeBytes(new Pyramid({ dims, data }, [0, data instanceof BlockGrid ? 1 : 255]), level, texels.subarray(part), 4)
  for (let at = 0; at < texels.length; at += 4) if (texels[at] | texels[at + 1] | texels[at + 2]) texels[at + 3] = 255
  return { dims: sizes, cell: (Math.min(...spacing) * 2 ** level) / longestSideOf(box), texels }
}

/** Writes a level's shares as every `stride`th byte, and returns the highest in each page. */
function writeBytes(pyramid: Pyramid, level: number, texels: Uint8Array, stride: number): Uint8Array {
  const [sizeX, sizeY, sizeZ] = dimsAt(pyramid.dims, level)
  const [across, down, deep] = pagesAt(pyramid.dims, level)
  const peaks = new Uint8Array(across * down * deep)
  const shares = new Float32Array(BRICK_SIDE ** 3)
  for (let page = 0; page < peaks.length; page++) {
    const place: Vec3 = [page % across, Math.floor(page / across) % down, Math.floor(page / (across * down))]
    if (pyramid.uniformIn(level, place) === 0) continue
    const [x0, y0, z0] = place.map((part) => part * BRICK_CELLS)
    pyramid.read(level, [x0, y0, z0], BRICK_SIDE, shares)
    const width = Math.min(BRICK_SIDE, sizeX - x0)
    let peak = 0
    for (let z = 0; z < Math.min(BRICK_SIDE, sizeZ - z0); z++) {
      for (let y = 0; y < Math.min(BRICK_SIDE, sizeY - y0); y++) {
        const row = ((z0 + z) * sizeY + y0 + y) * sizeX + x0
        for (let x = 0, from = (z * BRICK_SIDE + y) * BRICK_SIDE; x < width; x++) {
          const byte = (255 * shares[from + x] + 0.5) | 0
          texels[(row + x) * stride] = byte
          if (byte > peak) peak = byte
        }
      }
    }
    peaks[page] = peak
  }
  return peaks
}
