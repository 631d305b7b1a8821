// Wavefront's OBJ format: its polygons, groups, smoothing groups and materials, and the vertex colours that scanners add.

import type { Polygons } from './polygons.js'
import { numberOf, statementsOf, wordsOf } from './words.js'

export interface Obj {
  /** One for each object or group, and material. They share their positions. */
  readonly parts: Polygons[]
  /** The names of its MTL files. */
  readonly libraries: string[]
}

interface Part {
  readonly name: string
  readonly material?: string
  readonly sizes: number[]
  readonly groups: number[]
  /** The position, the texture coordinates and the normal of each corner. */
  readonly picks: [number[], number[], number[]]
}

const ITEMS = [
  { keyword: 'v', what: 'vertex', width: 3, least: 3 },
  { keyword: 'vt', what: 'texture coordinate', width: 2, least: 1 },
  { keyword: 'vn', what: 'normal', width: 3, least: 3 },
]

export function isObj(head: string): boolean {
  return /^[ \t]*(v[ \t]+[-+.\d]|mtllib[ \t])/im.test(head)
}

export function parseObj(text: string): Obj {
  const lists: number[][] = [[], [], []]
  const colors: number[] = []
  const parts = new Map<string, Part>()
  const libraries: string[] = []
  /** The highest item of each list that a face names, and its line. A face may come before its vertices. */
  const highest = ITEMS.map(() => ({ index: -1, line: 0 }))
  let [name, group] = ['obj', 1]
  let material: string | undefined
  let part: Part | undefined

  function addItem(list: number, words: readonly string[], line: number): void {
    const { what, width, least } = ITEMS[list]
    const numbers = words.map(numberOf)
    if (numbers.length < least || numbers.includes(undefined))
      throw new Error(`its line ${line} has "${words.join(' ').slice(0, 60)}", which is not a ${what}`)
    for (let i = 0; i < width; i++) lists[list].push(numbers[i] ?? 0)
    if (list > 0 || numbers.length < 6) return
    while (colors.length < lists[0].length - 3) colors.push(Number.NaN)
    colors.push(...(numbers.slice(3, 6) as number[]))
  }

  function addFace(words: readonly string[], line: number): void {
    if (words.length < 3)
      throw new Error(`its line ${line} is a face with only ${words.length} corners, or is cut short`)
    if (!part) {
      const key = JSON.stringify([name, material])
      part = parts.get(key) ?? { name, material, sizes: [], groups: [], picks: [[], [], []] }
      parts.set(key, part)
    }
    part.sizes.push(words.length)
    part.groups.push(group)
    for (const word of words) {
      const numbers = word.split('/')
      for (let list = 0; list < 3; list++) {
        // A negative number counts back from the latest item.
        const given = Number(numbers[list] || 0)
        const index = given < 0 ? lists[list].length / ITEMS[list].width + given : given - 1
        if (!Number.isInteger(index) || (index < 0 && (list === 0 || given !== 0)))
          throw new Error(`its line ${line} has the corner "${word.slice(0, 30)}", which names no ${ITEMS[list].what}`)
        part.picks[list].push(index)
        if (index > highest[list].index) highest[list] = { index, line }
      }
    }
  }

  for (const [line, keyword, rest] of statementsOf(text)) {
    const list = ITEMS.findIndex((item) => item.keyword === keyword)
    if (list >= 0) addItem(list, wordsOf(rest), line)
    else if (keyword === 'f' || keyword === 'fo') addFace(wordsOf(rest), line)
    else if (keyword === 's') group = /^(off|0)\b/i.test(rest) ? 0 : Math.abs(Number.parseInt(rest, 10)) || 1
    else if (keyword === 'mtllib') libraries.push(...rest.split(/(?<=\.mtl"?)\s+(?!#)/i).map(fileNameOf))
    else if (keyword === 'usemtl') [material, part] = [rest, undefined]
    else if (keyword === 'o' || keyword === 'g') [name, part] = [rest || name, undefined]
    else if (keyword === 'surf') throw new Error(`its line ${line} is a free-form surface: export it as polygons`)
  }
  for (const [list, { index, line }] of highest.entries()) {
    const { what, width } = ITEMS[list]
    // Some exporters name normals and texture coordinates though they write none.
    if (index * width >= lists[list].length && (list === 0 || lists[list].length > 0))
      throw new Error(`its line ${line} names ${what} ${index + 1}, and it has ${lists[list].length / width}`)
  }

  const [positions, uvs, normals] = lists
  const white = colors.some((value) => value >= 2) ? 255 : 1
  const shares = colors.length > 0 && positions.map((_, i) => (colors[i] >= 0 ? colors[i] / white : 1))
  const polygonsOf = ({ picks, groups, ...rest }: Part): Polygons => ({
    ...rest,
    positions,
    corners: picks[0],
    uvs: uvs.length > 0 ? { values: uvs, picks: picks[1] } : undefined,
    normals: normals.length > 0 ? { values: normals, picks: picks[2] } : undefined,
    colors: shares ? { values: shares } : undefined,
    groupOf: (face) => groups[face],
  })
  return { parts: [...parts.values()].map(polygonsOf), libraries }
}

export function fileNameOf(rest: string): string {
  return rest.replace(/\s+#.*/, '').replace(/^"(.*)"$/, '$1')
}
