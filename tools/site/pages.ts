import { readdirSync, readFileSync } from 'node:fs'
import { posix } from 'node:path'
import highlighter from 'highlight.js'
import { Marked, type Tokens } from 'marked'
import { declarationsOf } from './declarations.ts'

const ENTRY_POINTS = { mesoscape: '', 'mesoscape/core': 'core/', 'mesoscape/panel': 'panel/' }

const read = (path: string): string => readFileSync(path, 'utf8')
const pageOf = (path: string): string =>
  path === 'README.md' ? 'index.html' : `${posix.basename(path, '.md').toLowerCase()}.html`

/** The same as GitHub's, so that the docs' links to headings hold. */
function slugOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, '')
    .replaceAll(' ', '-')
}

/** The site's pages as HTML, by file name, and the files of the repository that they link to. It needs a build's types. */
export function renderPages(): { pages: Map<string, string>; files: Set<string> } {
  const paths = [
    'README.md',
    'CONTRIBUTING.md',
    ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
  ]
  const sources = new Map([...paths.map((path): [string, string] => [path, read(path)]), ['docs/api.md', apiPage()]])
  const contents = [...read('README.md').matchAll(/^\| \[(.*?)\]\((.*?)\) \|/gm)].map(([, title, path]) => [
    title,
    pageOf(path),
  ])
  const links = [
    ['Play the game', 'scenes/cave/'],
    ['Open the studio', 'scenes/studio/'],
    ...contents,
    ['API', 'api.html'],
  ]
  const files = new Set<string>()
  const pages = [...sources].map(([path, markdown]): [string, string] => {
    const nav = links.map(
      ([title, href]) => `<a href="${href}"${href === pageOf(path) ? ' aria-current="page"' : ''}>${title}</a>`,
    )
    const title = /^# (.*)/.exec(markdown)?.[1]
    return [pageOf(path), frame(title ?? '', nav.join('\n'), htmlOf(markdown, posix.dirname(path), files))]
  })
  return { pages: new Map(pages), files }
}

function htmlOf(markdown: string, folder: string, files: Set<string>): string {
  const relink = (token: Tokens.Generic): void => {
    if (!token.href || /^(#|https?:)/.test(token.href)) return
    const [path, hash] = posix.join(folder, token.href).split(/(?=#)/)
    if (!path.endsWith('.md')) files.add(path)
    token.href = path.endsWith('.md') ? pageOf(path) + (hash ?? '') : `files/${fileNameOf(path)}`
  }
  return new Marked({
    walkTokens: relink,
    renderer: {
      heading({ tokens, depth, text }) {
        return `<h${depth} id="${slugOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>\n`
      },
      code({ text, lang = '' }) {
        const language = highlighter.getLanguage(lang) ? lang : 'plaintext'
        return `<pre><code>${highlighter.highlight(text, { language }).value}</code></pre>\n`
      },
    },
  }).parse(markdown, { async: false })
}

/** Servers send a `.ts` file as video, so source files are published as text. */
export function fileNameOf(path: string): string {
  return path.endsWith('.ts') ? `${path}.txt` : path
}

function apiPage(): string {
  const core = declarationsOf('dist/types/core/index.d.ts', { withComments: true })
  const sections = Object.entries(ENTRY_POINTS).map(([entry, folder]) => {
    const all = [...declarationsOf(`dist/types/${folder}index.d.ts`, { withComments: true })]
    const own = all
      .filter(([name, text]) => folder !== '' || core.get(name) !== text)
      .sort(([a], [b]) => a.localeCompare(b))
    const index = own.map(([name]) => `[${name}](#${slugOf(name)})`).join(' · ')
    return [`## ${entry}`, index, ...own.map(([name, text]) => `### ${name}\n\n\`\`\`ts\n${text}\n\`\`\``)].join('\n\n')
  })
  const head =
    '# API\n\n`mesoscape` exports all of `mesoscape/core` too. The [reference](reference.md) has the fields of the components.'
  return [head, ...sections].join('\n\n')
}

function frame(title: string, nav: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title === 'Mesoscape' ? title : `${title} · Mesoscape`}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="site.css">
<nav><a class="home" href="index.html">Mesoscape</a>
${nav}</nav>
<main>${body}</main>
</html>
`
}
