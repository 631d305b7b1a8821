import { mix } from '../core/scalar.js'
import type { Medium } from '../render/medium.js'
import type { Sighting, Tile } from '../render/tiles.js'
import type { Track } from '../render/tracks.js'

/** Where a medium was seen from, and what a ray took there. */
interface Lesson {
  /** The samples per ray, as a share of the most that it could take. */
  readonly share: number
  readonly sighting: Sighting
}

/** What is left of an old lesson beside a lower one. A wall that hides a medium now may be gone in the next frame. */
const MEMORY = 0.9

/** The share of a ray's samples at the full step that it takes at another. Leaps and shading do not get fewer. */
export function stepShareOf({ cost, crust }: Medium, step: number): number {
  const fixed = crust ? 0.7 : 0.2
  return fixed + ((1 - fixed) * cost.fullStep) / step
}

/** Foresees what rays will take, from what they took some frames ago. The more has changed since, the more it allows. */
export class RayCosts {
  private readonly lessons = new WeakMap<Track, Lesson>()

  learn(tile: Tile, samples: number): void {
    const { track, medium, texels, step } = tile
    const share = samples / (texels.width * texels.height * stepShareOf(medium, step) * medium.cost.mostSamples || 1)
    this.lessons.set(track, { share: Math.max(share, MEMORY * (this.lessons.get(track)?.share ?? 0)), sighting: tile })
  }

  /** The samples per ray at the full step. */
  foresee(sighting: Sighting): number {
    const { mostSamples } = sighting.medium.cost
    const lesson = this.lessons.get(sighting.track)
    if (!lesson) return mostSamples
    const novelty = Math.min(noveltyOf(sighting, lesson.sighting), 1)
    return (
      mostSamples * Math.max(lesson.share * (1.03 + Math.min(1.5 * novelty, 0.4)), mix(lesson.share, 1, novelty ** 2))
    )
  }
}

function noveltyOf(now: Sighting, then: Sighting): number {
  const [a, b] = [now.eyeFromUnit.m, then.eyeFromUnit.m]
  const between = (from: number): number =>
    Math.hypot(a[from] - b[from], a[from + 1] - b[from + 1], a[from + 2] - b[from + 2])
  const size = Math.max(...[0, 4, 8].map((from) => Math.hypot(b[from], b[from + 1], b[from + 2])))
  const turned = Math.max(between(0), between(4), between(8)) / size
  const moved = between(12) / Math.max(Math.hypot(b[12], b[13], b[14]), size / 2)
  const grown = Math.abs(
    Math.log((now.footprint.width * now.footprint.height) / (then.footprint.width * then.footprint.height)),
  )
  const changed = now.medium === then.medium ? 0 : now.medium.transfer === then.medium.transfer ? 0.1 : 0.4
  return 0.5 * turned + 0.7 * moved + 0.3 * grown + changed
}
