// npm run size: what a game that uses all four components downloads of Mesoscape. Run `npm run build` first.
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'vite'

const { output } = await build({
  configFile: false,
  logLevel: 'error',
  resolve: { alias: { mesoscape: resolve('dist/index.js') } },
  build: {
    write: false,
    rolldownOptions: { input: 'test/package/app/main.js', external: [/^@babylonjs\//, 'bitecs'] },
  },
})
const atOnce = new Set(output.filter(({ isEntry }) => isEntry))
for (const { imports } of atOnce) for (const chunk of output) if (imports.includes(chunk.fileName)) atOnce.add(chunk)
const kilobytes = (chunks) => Math.round(chunks.reduce((sum, { code }) => sum + gzipSync(code).length, 0) / 1000)
const [first, later] = [true, false].map((isFirst) =>
  kilobytes(output.filter((chunk) => atOnce.has(chunk) === isFirst)),
)
console.log(
  `${first} KB gzipped [at most 120: ${first <= 120 ? 'met' : 'MISSED'}], and ${later} KB that loads only when used`,
)
