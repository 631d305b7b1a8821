import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseFile } from '../../src/gpu/compiler/parse.ts'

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
