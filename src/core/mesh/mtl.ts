// Wavefront's MTL format, as far as a Phong material can show it.

import type { Color } from '../schema.js'
import { fileNameOf } from './obj.js'
import { numberOf, statementsOf, wordsOf } from './words.js'

const COLORS = { ka: 'ambient', kd: 'diffuse', ks: 'specular', ke: 'emissive' } as const
/** Exporters write normal maps as `map_bump`, while `bump` is a height map. */
const MAPS = {
  map_ka: 'ambient',
  map_kd: 'diffuse',
  map_ks: 'specular',
  map_ke: 'emissive',
  map_d: 'opacity',
  map_bump: 'bump',
  norm: 'bump',
} as const

export interface MtlMap {
  readonly file: string
  readonly scale: readonly number[]
  readonly offset: readonly number[]
  readonly strength: number
  readonly isClamped: boolean
}

export interface Mtl {
  readonly colors: Partial<Record<(typeof COLORS)[keyof typeof COLORS], Color>>
  readonly maps: Partial<Record<(typeof MAPS)[keyof typeof MAPS], MtlMap>>
  specularPower?: number
  alpha?: number
}

export function parseMtl(text: string): Map<string, Mtl> {
  const materials = new Map<string, Mtl>()
  let material: Mtl = { colors: {}, maps: {} }
  for (const [, keyword, rest] of statementsOf(text)) {
    const numbers = wordsOf(rest).map(numberOf).filter(Number.isFinite) as number[]
    if (keyword === 'newmtl') {
      material = { colors: {}, maps: {} }
      materials.set(rest, material)
    } else if (Object.hasOwn(MAPS, keyword) && rest) material.maps[MAPS[keyword as keyof typeof MAPS]] = parseMap(rest)
    else if (numbers.length === 0) continue
    else if (Object.hasOwn(COLORS, keyword))
      material.colors[COLORS[keyword as keyof typeof COLORS]] = [0, 1, 2].map((i) => numbers[i] ?? numbers[0]) as Color
    else if (keyword === 'ns') material.specularPower = numbers[0]
    else if (keyword === 'd') material.alpha = numbers[0]
    // Some exporters write opacity here, so 1 would hide what is meant to be solid.
    else if (keyword === 'tr' && numbers[0] < 1) material.alpha ??= 1 - numbers[0]
  }
  return materials
}

/** Options, each with up to three numbers or a word, and then a name that may have spaces. */
function parseMap(rest: string): MtlMap {
  const options = new Map<string, string[]>()
  const option =
    /^-(?:(blendu|blendv|cc|clamp|imfchan|type)\s+(\S+)|(bm|boost|mm|o|s|t|texres)((?:\s+[-+.\d][-+.\de]*(?=\s)){1,3}))\s+/i
  let file = rest
  for (let found = option.exec(file); found; found = option.exec(file)) {
    options.set((found[1] ?? found[3]).toLowerCase(), wordsOf(found[2] ?? found[4]))
    file = file.slice(found[0].length)
  }
  const numbersOf = (name: string, usual: number): number[] =>
    [0, 1].map((i) => numberOf(options.get(name)?.[i]) ?? usual)
  // Some exporters put the strength after the name.
  const [, name = file, strength] = /^(.*\S)\s+-bm\s+(\S+)$/i.exec(file) ?? []
  return {
    file: fileNameOf(name),
    scale: numbersOf('s', 1),
    offset: numbersOf('o', 0),
    strength: numberOf(strength) ?? numbersOf('bm', 1)[0],
    isClamped: options.get('clamp')?.[0].toLowerCase() === 'on',
  }
}
