// npm run bench:files: the time and the memory that reading volumes takes, in Node. Run `npm run build` first.
import { execFileSync, spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { runnerImport } from 'vite'

const load = async (path) => (await runnerImport(resolve(path), { configFile: false })).module
const [{ against, race, round }, { dataFolder, hasData }, { vdb }, { nifti, nrrd }] = await Promise.all(
  ['bench/measure.ts', 'tools/referenceData.ts', 'test/support/vdb.ts', 'test/support/files.ts'].map(load),
)
const CORE = pathToFileURL('dist/core/index.js').href
const { readVolume } = await import(CORE)
const folder = mkdtempSync(join(tmpdir(), 'mesoscape-'))

function write(name, ...parts) {
  writeFileSync(join(folder, name), Buffer.concat(parts))
  return join(folder, name)
}

/** How far a process of its own grows while it reads a file, and the size of the result. Both are in MiB. */
function memoryOf(path) {
  const script = `
    const { readVolume } = await import(${JSON.stringify(CORE)})
    const { existsSync, readFileSync } = await import('node:fs')
    const before = process.memoryUsage.rss()
    const { data } = await readVolume(${JSON.stringify(pathToFileURL(path))})
    // On Linux, maxRSS starts from that of the parent.
    const status = existsSync('/proc/self/status') && readFileSync('/proc/self/status', 'utf8')
    const most = status ? /VmHWM:\\s*(\\d+)/.exec(status)[1] : process.resourceUsage().maxRSS
    console.log(JSON.stringify({ peak: (1024 * most - before) / 2 ** 20, result: data.byteLength / 2 ** 20 }))`
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' }))
}

async function againstOpenVdb() {
  if (!hasData) return
  const path = join(dataFolder, 'vdb/smoke.vdb')
  const print = () => spawnSync('vdb_print', ['-l', path])
  const { ours, theirs } = await race({ ours: () => readVolume(pathToFileURL(path)), theirs: print })
  const pairing = print().error
    ? 'vdb_print is absent'
    : `vdb_print -l ${round(theirs)} ms, ${against(ours / theirs, '×', { atMost: 3 })}`
  console.log(`smoke.vdb: ${round(ours)} ms, ${pairing}`)
}

async function growth() {
  const valueAt = (x, y, z) => 2 + Math.sin(x / 5) * Math.cos(y / 7 + z / 3)
  const [small, large] = [24, 240].map((depth) =>
    write(
      `${depth}.vdb`,
      vdb({
        density: {
          boxes: [
            [
              [0, 0, 0],
              [128, 128, depth],
            ],
          ],
          valueAt,
        },
      }),
    ),
  )
  const times = await race({
    small: () => readVolume(pathToFileURL(small)),
    large: () => readVolume(pathToFileURL(large)),
  })
  const [few, many] = [small, large].map((path) => memoryOf(path).peak)
  console.log(
    `10× the active voxels: time ${against(times.large / times.small, '×', { atMost: 12 })}, peak memory ${against(many / few, '×', { atMost: 12 })}`,
  )
}

function peaks() {
  const dims = [512, 512, 200]
  const scan = Buffer.from(new Int16Array(dims[0] * dims[1] * dims[2]).map((_, i) => ((i * 7) >> 5) % 2000).buffer)
  const scaled = nifti(dims, '', (header) => {
    header.setInt16(70, 4, true)
    header.setFloat32(112, 1, true)
    header.setFloat32(116, -1024, true)
  })
  const head = (encoding) => nrrd({ type: 'short', dimension: 3, sizes: dims.join(' '), endian: 'big', encoding })
  const files = {
    'int16 .nii.gz with an intercept': write('a.nii.gz', gzipSync(Buffer.concat([scaled, scan]), { level: 1 })),
    'gzip NRRD': write('b.nrrd', head('gzip'), gzipSync(scan, { level: 1 })),
    'raw NRRD': write('c.nrrd', head('raw'), scan),
    VDB: write(
      'd.vdb',
      vdb({
        density: {
          boxes: [
            [0, 0, 0],
            [290, 290, 290],
          ].map((first) => [first, [10, 10, 10]]),
          background: 1,
          valueAt: () => 2,
        },
      }),
    ),
  }
  for (const [name, path] of Object.entries(files)) {
    const { peak, result } = memoryOf(path)
    const file = statSync(path).size / 2 ** 20
    console.log(
      `${name}: peak ${round(peak)} MiB; beyond the file, ${against((peak - file) / result, '× its result', { atMost: 1.5 })}`,
    )
  }
}

try {
  await againstOpenVdb()
  await growth()
  peaks()
} finally {
  rmSync(folder, { recursive: true })
}
