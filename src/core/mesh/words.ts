/**
 * A number as exporters print it, with a decimal comma or Fortran's exponent too. What a C runtime prints for a value
 * that is not finite is NaN. Anything else is undefined.
 */
export function numberOf(word: string | undefined): number | undefined {
  if (!word) return undefined
  const plain = Number(word)
  if (!Number.isNaN(plain)) return plain
  if (/^[-+]?(nan|inf|1\.#)/i.test(word)) return Number.NaN
  const mended = Number(word.replace(/^([-+]?\d*),(?=\d)/, '$1.').replace(/(?<=[\d.])d(?=[-+]?\d)/i, 'e'))
  return Number.isNaN(mended) ? undefined : mended
}

/** The lines of an OBJ or MTL file that say something, each with its number, its keyword in lower case and the rest. */
export function* statementsOf(text: string): Generator<[line: number, keyword: string, rest: string]> {
  let [line, begun] = [0, '']
  for (const [, own] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    line++
    const whole = (begun + own).trim()
    begun = whole.endsWith('\\') && !whole.startsWith('#') ? `${whole.slice(0, -1)} ` : ''
    if (begun || !whole || whole.startsWith('#')) continue
    const gap = whole.search(/\s|$/)
    yield [line, whole.slice(0, gap).toLowerCase(), whole.slice(gap).trimStart()]
  }
}

/** The words of a statement, up to any comment. */
export function wordsOf(rest: string): string[] {
  return rest.replace(/(^|\s)#.*|(?<!1\.)#.*/, '').match(/\S+/g) ?? []
}
