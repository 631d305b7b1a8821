import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

const COMMENT = /^ *\/\*\*[\s\S]*?\*\/\n/gm
const LEADING_COMMENT = /^\/\*\*[\s\S]*?\*\/\n/
/** A statement starts with its comment, if it has one. */
const STATEMENT_START = /^(?=\/\*\*)|(?<!\*\/\n)^(?=export |import |declare |type |interface )/m

/** The declaration of all that a declaration file exports, by name, following its re-exports. */
export function declarationsOf(path: string, { withComments = false } = {}): Map<string, string> {
  const source = readFileSync(path, 'utf8')
  const found = new Map<string, string>()
  for (const text of (withComments ? source : source.replace(COMMENT, '')).split(STATEMENT_START)) {
    const comment = LEADING_COMMENT.exec(text)?.[0] ?? ''
    const statement = text.slice(comment.length).trim()
    const [, clause, from] = /^export (?:type )?(\*.*|\{.*\}) from '(.*)\.js';$/.exec(statement) ?? []
    const name = /^export (?:declare )?\w+ (\w+)/.exec(statement)?.[1]
    if (!clause) {
      if (name)
        found.set(name, comment + statement.replace(/^export (declare )?/, '').replace(/import\("[^"]*"\)\./g, ''))
      continue
    }
    const others = declarationsOf(resolve(dirname(path), `${from}.d.ts`), { withComments })
    if (clause === '*') for (const entry of others) found.set(...entry)
    else if (clause.startsWith('*'))
      found.set(clause.slice(5), `namespace ${clause.slice(5)} {\n${[...others.values()].join('\n')}\n}`)
    else
      for (const each of clause.replaceAll('type ', '').match(/\w+/g) ?? []) found.set(each, others.get(each) as string)
  }
  return found
}
