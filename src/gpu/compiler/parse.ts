import { parse } from '@shaderfrog/glsl-parser'
import type { AstNode } from '@shaderfrog/glsl-parser/ast/index.js'
import { ShaderError } from './tree.js'

export function parseFile(file: string, text: string): AstNode[] {
  try {
    return parse(text, { quiet: true, includeLocation: true }).program
  } catch (error) {
    const { location, found } = error as { location?: AstNode['location']; found?: string | null }
    if (!location) throw error
    throw new ShaderError(file, location.start.line, `syntax error at ${found ? `"${found}"` : 'the end of the file'}`)
  }
}
