import type { CheckedFile } from '../../src/gpu/compiler/checkFile.ts'

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'

/** What is renamed or respelled, of any node of a checked tree. */
interface Node {
  name?: string
  text?: string
  readonly kind?: string
  readonly storage?: string
}

/** Gives each function's own variables the shortest names, and numbers their shortest spelling, for a smaller download. */
export function shorten({ declarations }: CheckedFile): void {
  for (const declaration of declarations) {
    if (declaration.kind !== 'function') continue
    const nodes = nodesIn([declaration.signature.parameters, declaration.body])
    const own = nodes.filter(({ storage }) => storage === 'local' || storage === 'parameter')
    const taken = new Set(nodes.filter((node) => !own.includes(node) && node.kind !== 'member').map(({ name }) => name))
    let count = 0
    for (const variable of own) {
      do variable.name = LETTERS[count % LETTERS.length] + (Math.floor(count++ / LETTERS.length) || '')
      while (taken.has(variable.name))
    }
    for (const node of nodes)
      if (node.kind === 'literal') node.text = node.text?.replace(/\.0$/, '.').replace(/^0\.(?=\d)/, '.')
  }
}

/** Each once, in the order of the text. A function that is called is left out, but for its name. */
function nodesIn(root: object): Node[] {
  const nodes = new Set<Node>()
  function visit(node: unknown): void {
    if (typeof node !== 'object' || node === null || nodes.has(node)) return
    nodes.add(node)
    for (const [key, part] of Object.entries(node)) visit(key === 'callee' ? { name: part.name } : part)
  }
  visit(root)
  return [...nodes]
}
