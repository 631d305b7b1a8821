import { refuseWebPage } from '../../files/download.js'
import { colorsOf, columnsOf, interleave, isPly, type PlyElement, type Property, parsePly } from '../../mesh/ply.js'
import type { Points } from '../points.js'

/** What scanners, CloudCompare and MeshLab call a point's value, in order of preference. */
const VALUE_NAMES = [/^value$/, /^(scalar_)?intensity$/, /^(scalar_)?density$/, /^scalar$/, /^scalar_/, /^quality$/]
/** The constant term of the spherical harmonics in which a Gaussian splat has its colour. */
const HARMONIC_0 = 0.5 / Math.sqrt(Math.PI)
/** Beyond this distance from the origin, 32-bit floats are over a thousandth apart. */
const FAR = 2 ** 13

type Column = Float32Array | Float64Array | Uint8ClampedArray
type Columns = { readonly [Name in keyof Points]: Column }

/** Rows that are not finite, which scanners write where a ray found nothing, are left out. */
export function parsePoints(bytes: Uint8Array): Points {
  refuseWebPage(bytes)
  if (!isPly(bytes)) throw new Error('it is not a PLY file')
  const { vertices } = parsePly(bytes)
  const axes = columnsOf(vertices, 'x y z') as Property[]
  const exact = interleave(axes)
  const isPrecise = axes[0].type === 'Float64' || exact.some((part) => Math.abs(part) > FAR)
  const columns: Columns = {
    positions: isPrecise ? exact : new Float32Array(exact),
    ...(gaussiansOf(vertices) ?? scannedOf(vertices)),
  }
  return withoutGaps(columns, vertices.count)
}

function scannedOf(vertices: PlyElement): Omit<Columns, 'positions'> {
  const names = [...vertices.properties.keys()]
  const valueNames = VALUE_NAMES.flatMap((spelling) => names.filter((name) => spelling.test(name)))
  const [radii, values] = [['radius'], valueNames].map((groups) => {
    const column = columnsOf(vertices, ...groups)?.[0]
    return column && new Float32Array(column.values)
  })
  return { radii, values, colors: colorsOf(vertices) }
}

/** A 3D Gaussian splat (Kerbl and others, 2023) as a round point of the same volume, whose value is its opacity. */
function gaussiansOf(vertices: PlyElement): Omit<Columns, 'positions'> | undefined {
  const columns = columnsOf(vertices, 'f_dc_0 f_dc_1 f_dc_2 opacity')
  if (!columns) return undefined
  const logScales = columnsOf(vertices, 'scale_0 scale_1 scale_2', 'scale_0 scale_1')
  const radiusOf = (_: number, row: number): number =>
    2 * Math.exp((logScales ?? []).reduce((mean, { values }, _, all) => mean + values[row] / all.length, 0))
  return {
    radii: logScales && new Float32Array(vertices.count).map(radiusOf),
    values: Float32Array.from(columns[3].values, (logit) => 1 / (1 + Math.exp(-logit))),
    colors: Float32Array.from(interleave(columns.slice(0, 3)), (part) =>
      Math.min(Math.max(0.5 + HARMONIC_0 * part, 0), 1),
    ),
  }
}

function withoutGaps(columns: Columns, count: number): Points {
  const given = Object.entries(columns).filter(([, values]) => values)
  const isKept = new Uint8Array(count).fill(1)
  for (const [name, values] of given) {
    const width = values.length / count
    for (let i = 0; i < values.length; i++)
      if (!Number.isFinite(values[i]) || (name === 'radii' && values[i] <= 0)) isKept[Math.floor(i / width)] = 0
  }
  if (!isKept.includes(1)) throw new Error('none of its points has finite values and a radius above 0')
  if (!isKept.includes(0)) return columns
  const kept = given.map(([name, values]) => [
    name,
    values.filter((_, i) => isKept[Math.floor((i * count) / values.length)]),
  ])
  return { ...columns, ...Object.fromEntries(kept) }
}
