// Compiles a game's text in the page. It may only compute: it has no inputs, textures or directives of its own.

import { type CheckedFile, checkFile } from './checkFile.js'
import { GlslPrinter } from './glslPrinter.js'
import { parseFile } from './parse.js'
import type { Meaning } from './scope.js'
import { ShaderError, type Signature } from './tree.js'
import { WgslPrinter } from './wgslPrinter.js'

const FILE = 'shader'
/** It goes before each of the game's names, so that none meets one of Mesoscape's, Babylon's or the language's. */
const PREFIX = 'game0'
const UNAVAILABLE =
  /#\s*\w*|\b(?:uniform|varying|attribute|layout|precision|discard|dFdx|dFdy|fwidth|gl_\w+|sampler(?:2D|3D)\w*)\b/

export interface GameShaderOptions {
  readonly isWgsl: boolean
  /** The names that the text can use without declaring them. */
  readonly given: Readonly<Record<string, Meaning>>
  /** The function that the text must define. It alone keeps its name. */
  readonly entry: Signature
}

export interface GameShader {
  readonly code: string
  /** The same with comments, by which `faultAt` finds the game's lines. */
  readonly markedCode: string
  /** The text with its comments blanked. */
  readonly bare: string
}

/** Throws a `ShaderError` at the first fault. */
export function compileGameShader(text: string, { isWgsl, given, entry }: GameShaderOptions): GameShader {
  const bare = text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/./g, ' ')).replaceAll('\r', '')
  const unavailable = UNAVAILABLE.exec(bare)
  if (unavailable)
    throw new ShaderError(
      FILE,
      bare.slice(0, unavailable.index).split('\n').length,
      `"${unavailable[0]}" is not available here`,
    )
  const nothing = (): undefined => undefined
  const file = checkFile(FILE, bare.trim() ? parseFile(FILE, bare) : [], {
    include: nothing,
    exportsOf: nothing,
    anchors: [],
    given: { ...given, [entry.name]: { kind: 'function', signature: entry } },
  })
  if (!file.declarations.some((each) => each.kind === 'function' && each.body && each.signature.name === entry.name)) {
    const parameters = entry.parameters.map(({ type, name }) => `${type} ${name}`).join(', ')
    throw new ShaderError(FILE, 0, `it must define ${entry.returns} ${entry.name}(${parameters})`)
  }
  prefixNames(file, entry.name, given)
  const print = (marksLines: boolean): string =>
    Object.assign(isWgsl ? new WgslPrinter(false) : new GlslPrinter(), { marksLines }).file(file)
  return { code: print(false), markedCode: print(true), bare }
}

/** A driver's complaint about a line of some text that has a game's marked code in it, in the game's own terms. */
export function faultAt(text: string, line: number, message: string): ShaderError {
  const marks = text
    .split('\n', line)
    .join('\n')
    .match(/(?<=^\/\/line )\d+/gm)
  return new ShaderError(FILE, Number(marks?.at(-1) ?? 0), message.replaceAll(PREFIX, ''))
}

function prefixNames({ declarations }: CheckedFile, entry: string, given: GameShaderOptions['given']): void {
  const structs = new Set<string>()
  const named = new Set<object>()
  for (const each of declarations) {
    if (each.kind === 'function' && each.signature.name !== entry) named.add(each.signature)
    if (each.kind !== 'struct') continue
    const { name } = each.struct
    if (structs.has(name) || name in given)
      throw new ShaderError(FILE, each.line ?? 0, `"${name}" is already declared: choose another name`)
    structs.add(name)
    named.add(each.struct)
  }
  const visited = new Set<object>()
  function visit(node: unknown, isFields = false): void {
    if (typeof node !== 'object' || node === null || visited.has(node)) return
    visited.add(node)
    const isOwn = named.has(node) || /^(local|parameter|private|const)$/.test(Reflect.get(node, 'storage'))
    for (const [key, part] of Object.entries(node)) {
      const isType = isFields || key === 'type' || key === 'returns'
      if (isType ? structs.has(part) : key === 'name' && isOwn) Reflect.set(node, key, PREFIX + part)
      else visit(part, key === 'fields')
    }
  }
  visit(declarations)
}
