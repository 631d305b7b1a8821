// Learns particle layers from an example, after Guillaume Gilet's thesis (2009), section 8.5.2:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.

import { toBase64 } from '../files/base64.js'
import type { Image } from '../image.js'
import type { ParticleLayer, Sprite } from '../material/particles.js'
import { clamp, short } from '../scalar.js'
import type { Patch } from './segment.js'
import { shareOf, splitIntoPatches } from './segment.js'

const FEWEST_PIXELS = 5
const SPRITES_PER_LAYER = 16
/**
 * The border, in pixels, that is cut out with a particle. It holds the dark edge that separates overlapping sprites.
 */
const RIM = 2
/** Particles are sorted by size, and split into particle layers at these cumulative shares of their total area. */
const LAYER_ENDS = [0.2, 0.6, 1]

interface Particle {
  readonly pixels: Patch
  readonly center: readonly [number, number]
  /** The side, in pixels, of a square about the centre that holds the particle and its border. */
  readonly side: number
}

export function extractParticles(image: Image, mask: Uint8Array): ParticleLayer[] {
  const { width, height } = image
  const particles = splitIntoPatches(mask, width)
    .filter((pixels) => pixels.length >= FEWEST_PIXELS)
    .map((pixels): Particle => {
      const axes = [pixels.map((pixel) => pixel % width), pixels.map((pixel) => Math.floor(pixel / width))]
      const [x, y] = axes.map((parts) => Math.round(parts.reduce((sum, part) => sum + part) / parts.length))
      const reach = axes[0].reduce((most, part, i) => Math.max(most, Math.abs(part - x), Math.abs(axes[1][i] - y)), 0)
      return { pixels, center: [x, y], side: 2 * (reach + RIM) + 3 }
    })
    .filter(({ center: [x, y], side }) => Math.min(x, y, width - 1 - x, height - 1 - y) >= side / 2 - 1 && side <= 1024)
    .sort((a, b) => a.pixels.length - b.pixels.length)
  if (particles.length === 0) return []

  const [covered, area] = [Math.min(shareOf(mask), 0.9), particles.reduce((sum, { pixels }) => sum + pixels.length, 0)]
  const regularity = regularityOf(particles, width * height)
  const rims = particles.reduce((sum, { pixels }) => sum + RIM * Math.sqrt(pixels.length), 0)
  // Randomly placed sprites overlap: covering a share c of the image takes a total sprite area of −ln(1 − c).
  const overlapFactor = ((regularity > 1.5 ? covered : -Math.log(1 - covered)) * width * height) / (area + rims)
  const hasUniformSize =
    particles[particles.length - 1].pixels.length < 3 * particles[particles.length >> 3].pixels.length
  let sum = 0
  const layers = particles.map(({ pixels }) => {
    sum += pixels.length
    return hasUniformSize ? 0 : LAYER_ENDS.findIndex((end) => sum <= end * area)
  })
  return [...new Set(layers)].map((layer) => {
    const members = particles.filter((_, i) => layers[i] === layer)
    const taken = Math.min(members.length, SPRITES_PER_LAYER)
    const chosen = Array.from({ length: taken }, (_, i) => members[Math.floor(((i + 0.5) * members.length) / taken)])
    const size = Math.max(...chosen.map(({ side }) => side))
    const areaPerSprite = (width * height) / (members.length * overlapFactor)
    const spacing = Math.max(Math.sqrt(areaPerSprite * clamp((regularity - 0.9) / 0.35, 0.4, 1)), size / 2)

    return {
      sprites: chosen.map((particle) => spriteOf(image, particle)),
      ...{
        size: short(size / width),
        spacing: short(spacing / width),
        density: short(Math.min(spacing ** 2 / areaPerSprite, 1)),
        jitter: short(clamp((2 - regularity) / 0.7, 0, 1)),
      },
      // The example's lighting is baked into the sprites, so they are rotated only a little.
      ...{ sizeVariation: 0, rotation: 0, rotationVariation: 0.5 },
    }
  })
}

/** Clark and Evans's index (1954): 1 for points at random, and 2 for a square grid. */
function regularityOf(particles: readonly Particle[], area: number): number {
  const some = particles.filter((_, i) => i % Math.ceil(particles.length / 200) === 0)
  const gaps = some.map((particle) =>
    particles.reduce(
      (least, other) =>
        other === particle
          ? least
          : Math.min(least, Math.hypot(other.center[0] - particle.center[0], other.center[1] - particle.center[1])),
      Math.sqrt(area),
    ),
  )
  return (2 * Math.sqrt(particles.length / area) * gaps.reduce((sum, gap) => sum + gap)) / gaps.length
}

function spriteOf({ width, data }: Image, { pixels, center: [x, y], side }: Particle): Sprite {
  const bytes = new Uint8Array(4 * side * side)
  for (const pixel of pixels) {
    for (let dy = -RIM; dy <= RIM; dy++) {
      for (let dx = -RIM; dx <= RIM; dx++) {
        const from = 4 * (pixel + dy * width + dx)
        const to =
          4 * ((Math.floor(pixel / width) + dy - y + (side >> 1)) * side + (pixel % width) + dx - x + (side >> 1))
        const alpha = 255 * clamp(RIM + 0.7 - Math.hypot(dx, dy), 0, 1)
        if (alpha > bytes[to + 3]) bytes.set([data[from], data[from + 1], data[from + 2], alpha], to)
      }
    }
  }
  return { width: side, height: side, data: toBase64(bytes) }
}
