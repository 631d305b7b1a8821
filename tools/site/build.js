// npm run site [-- folder]: the guides, the API reference, the scenes and the studio as static files, for any path of any host.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { build, runnerImport } from 'vite'

const folder = resolve(process.argv[2] ?? 'site')
if (existsSync(folder) && readdirSync(folder).length > 0 && !existsSync(join(folder, 'site.css')))
  throw new Error(`${folder} holds something other than this site: name an empty folder`)
const { module: site } = await runnerImport(resolve('tools/site/pages.ts'), { configFile: false })
const { pages, files } = site.renderPages()

rmSync(folder, { recursive: true, force: true })
mkdirSync(folder, { recursive: true })
cpSync('tools/site/site.css', join(folder, 'site.css'))
for (const [name, html] of pages) writeFileSync(join(folder, name), html)
for (const path of files) cpSync(path, join(folder, 'files', site.fileNameOf(path)))
await build({
  configFile: 'tools/scenes.config.ts',
  base: './',
  logLevel: 'error',
  build: {
    outDir: join(folder, 'scenes'),
    rolldownOptions: {
      input: readdirSync('scenes')
        .map((name) => resolve('scenes', name, 'index.html'))
        .filter(existsSync),
    },
  },
})
console.log(`The site is in ${folder}`)
