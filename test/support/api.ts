import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

const read = (path) => readFileSync(path, 'utf8').replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '')

/** The declaration of all that a declaration file exports, following its re-exports. */
export function declarationsOf(path) {
  const found = new Map()
  for (const statement of read(path)
    .split(/^(?=export |import |declare |type |interface )/m)
    .map((text) => text.trim())) {
    const [, clause, from] = /^export (?:type )?(\*.*|\{.*\}) from '(.*)\.js';$/.exec(statement) ?? []
    const others = from && declarationsOf(resolve(dirname(path), `${from}.d.ts`))
    if (clause === '*') for (const entry of others) found.set(...entry)
    else if (clause?.startsWith('*'))
      found.set(clause.slice(5), `namespace ${clause.slice(5)} {\n${[...others.values()].join('\n')}\n}`)
    else if (clause) for (const name of clause.replaceAll('type ', '').match(/\w+/g)) found.set(name, others.get(name))
    else {
      const name = /^export (?:declare )?\w+ (\w+)/.exec(statement)?.[1]
      if (name) found.set(name, statement.replace(/^export (declare )?/, '').replace(/import\("[^"]*"\)\./g, ''))
    }
  }
  return found
}
