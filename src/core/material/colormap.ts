import { locate, mix } from '../scalar.js'
import { automatic, type Color, color, type Field, list, number, record, type ValuesOf } from '../schema.js'

const share = { min: 0, max: 1 }

/** A surface's shading parameters. Each stop of a colormap can override them. */
export const finishFields = {
  /** 0 is polished and 1 is matt. */
  roughness: number(0.35, share),
  /** 0 is stone or wood and 1 is metal. A `StandardMaterial` ignores it. */
  metallic: number(0, share),
  /** Light given off, as a multiple of the colour. */
  emission: number(0, { min: 0, max: 60 }),
}

const stop = record({
  position: number(undefined, share),
  color: color(),
  alpha: number(1, share),
  roughness: automatic(finishFields.roughness),
  metallic: automatic(finishFields.metallic),
  emission: automatic(finishFields.emission),
})

export interface ColorStop {
  position: number
  color: Color
  alpha?: number
  roughness?: number | null
  metallic?: number | null
  emission?: number | null
}

export function colormapField(initial: ColorStop[]): Field<ColorStop[]> {
  const stops = list<ColorStop>(stop, { min: 1, max: 256 })
  return { ...stops, kind: 'colormap', initial: stops.parse(initial, 'initial') }
}

export type Colormapped = ValuesOf<typeof finishFields> & { readonly colormap: readonly ColorStop[] }

export function mayGlow({ emission, colormap }: Colormapped): boolean {
  return emission > 0 || colormap.some((stop) => stop.emission)
}

/** Red, green, blue and alpha, then roughness, metalness and emission. */
export type Finish = number[]

/** The finish at a position, which wraps round. Stops may come in any order. */
export function compileColormap({ colormap, ...defaults }: Colormapped): (position: number) => Finish {
  const stops = colormap.toSorted((a, b) => a.position - b.position)
  const keys = stops.map(({ position }) => position)
  const rows = stops.map((each) => [
    ...each.color,
    each.alpha ?? 1,
    each.roughness ?? defaults.roughness,
    each.metallic ?? defaults.metallic,
    each.emission ?? defaults.emission,
  ])
  return (position) => {
    const [below, above, between] = locate(keys, position - Math.floor(position))
    return rows[below].map((part, i) => mix(part, rows[above][i], between))
  }
}

/** The colour table's width in texels, and its number of blur levels. Each blur is twice as wide as the last. */
export const [COLOR_TABLE_WIDTH, COLOR_TABLE_BLURS] = [1024, 11]

/**
 * A colormap as RGBA8 texels, with emission as a share of `brightest`. Each row is blurred twice as widely as the last,
 * from a deviation of one texel in the second. The rows of colours come first, then those of the rest of the finish.
 */
export function createColorTable(values: Colormapped): { texels: Uint8Array; brightest: number } {
  const finishAt = compileColormap(values)
  const brightest = Math.max(...values.colormap.map(({ emission }) => emission ?? values.emission), 1e-9)
  const length = 4 * COLOR_TABLE_WIDTH
  const halves = [new Float32Array(length), new Float32Array(length)]
  for (let x = 0; x < COLOR_TABLE_WIDTH; x++) {
    const finish = finishAt((x + 0.5) / COLOR_TABLE_WIDTH)
    halves[0].set(finish.slice(0, 4), 4 * x)
    halves[1].set([finish[4], finish[5], finish[6] / brightest], 4 * x)
  }
  const texels = new Uint8ClampedArray(2 * COLOR_TABLE_BLURS * length)
  halves.forEach((sharp, half) => {
    let row = sharp.map((part) => 255 * part)
    for (let blur = 0; blur < COLOR_TABLE_BLURS; blur++) {
      texels.set(row, (half * COLOR_TABLE_BLURS + blur) * length)
      const [last, reach] = [row, 4 << blur]
      const pair = (i: number, away: number): number =>
        last[(i - away) & (length - 1)] + last[(i + away) & (length - 1)]
      row = last.map((part, i) => (6 * part + 4 * pair(i, reach) + pair(i, 2 * reach)) / 16)
    }
  })
  return { texels: new Uint8Array(texels.buffer), brightest }
}
