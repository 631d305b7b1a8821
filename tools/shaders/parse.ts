import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from '@shaderfrog/glsl-parser'
import type { AstNode } from '@shaderfrog/glsl-parser/ast/index.js'
import { ShaderError } from './tree.ts'

export function parseFile(file: string, text: string): AstNode[] {
  try {
    return parse(text, { quiet: true, includeLocation: true }).program
  } catch (error) {
    const { location, found } = error as { location?: AstNode['location']; found?: string | null }
    if (!location) throw error
    throw new ShaderError(file, location.start.line, `syntax error at ${found ? `"${found}"` : 'the end of the file'}`)
  }
}

/** Like `parseFile`, but it keeps each tree in a folder, since parsing all the shaders takes seconds. */
export function cachedParser(folder: string): typeof parseFile {
  mkdirSync(folder, { recursive: true })
  return (file, text) => {
    const path = join(folder, `${createHash('sha256').update(text).digest('hex')}.json`)
    try {
      return JSON.parse(readFileSync(path, 'utf8'))
    } catch {
      const nodes = parseFile(file, text)
      writeFileSync(
        path,
        JSON.stringify(nodes, (key, value) => (key === 'whitespace' || key === 'end' ? undefined : value)),
      )
      return nodes
    }
  }
}
