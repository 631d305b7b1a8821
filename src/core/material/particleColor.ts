// The model of particles.ts, evaluated on the CPU.

import { type Image, sampleImage } from '../image.js'
import { cellKey, octaveSeed, scramble } from '../noise.js'
import type { Color } from '../schema.js'
import { cellOf, createSpriteSheet, type ParticleLayer, sheetLayoutOf, spriteSizeOf } from './particles.js'

/**
 * Composites the particle layers over a colour. Each layer's 3 × 3 nearest cells are drawn in the order of their
 * coordinates modulo 3, so that overlapping sprites stack the same way at every pixel.
 */
export function compileParticles(
  layers: readonly ParticleLayer[],
  seedNumber: number,
): (x: number, y: number, under: Color) => Color {
  const sheet = layers.length > 0 ? createSpriteSheet(layers) : undefined
  const { shelves } = sheetLayoutOf(layers)
  const bytesOf = (hash: number): number[] => [0, 8, 16, 24].map((shift) => (((hash >>> shift) & 255) + 0.5) / 256)
  return (x, y, under) => {
    let color = under
    layers.forEach((layer, index) => {
      const [perUnit, size] = [1 / layer.spacing, spriteSizeOf(layer)]
      const { side } = shelves[index]
      for (let slot = 0; slot < 9; slot++) {
        const [i, j] = [x, y].map(
          (part, axis) =>
            3 * Math.floor((Math.floor(part * perUnit) + 1 - [slot % 3, Math.floor(slot / 3)][axis]) / 3) +
            [slot % 3, Math.floor(slot / 3)][axis],
        )
        const hash = scramble(cellKey(i, j, index, octaveSeed(seedNumber, 15)))
        const [[jitterX, jitterY, presence, choice], [shrink, spin]] = [bytesOf(hash), bytesOf(scramble(hash))]
        if (presence >= layer.density) continue
        const [dx, dy] = [
          x * perUnit - i - 0.5 - layer.jitter * (jitterX - 0.5),
          y * perUnit - j - 0.5 - layer.jitter * (jitterY - 0.5),
        ]
        const angle = layer.rotation + layer.rotationVariation * (2 * spin - 1)
        const scale = side / (size * (1 - layer.sizeVariation * shrink))
        const [u, v] = [
          scale * (dx * Math.cos(angle) + dy * Math.sin(angle)),
          scale * (dy * Math.cos(angle) - dx * Math.sin(angle)),
        ]
        if (Math.max(Math.abs(u), Math.abs(v)) > side / 2 - 0.5 || dx * dx + dy * dy > 1) continue
        const [left, top] = cellOf(shelves[index], Math.floor(choice * layer.sprites.length))
        const over = sampleImage(sheet as Image, left + side / 2 + u, top + side / 2 + v)
        color = color.map((part, k) => over[k] + (1 - over[3]) * part) as Color
      }
    })
    return color
  }
}
