import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { bakeTexture, materials } from 'mesoscape'
import { PNG } from 'pngjs'
import { expect } from 'vitest'
import manifest from '../../package.json'
import { dataFolder, hasData } from '../../tools/referenceData.ts'
import { blocksOf, docExamples } from './docs.ts'
import { nifti, nrrd, twoSquaresGlb } from './files.ts'
import { pictureOf, visit } from './pages.ts'
import { block, vdb } from './vdb.ts'

const COMMAND_TIMEOUT_MS = 600_000

/** A game's project in a temporary folder, which gets Mesoscape as a user's would. It starts as test/package/app. */
export class App {
  root = mkdtempSync(join(tmpdir(), 'mesoscape-'))
  installed = join(this.root, 'node_modules/mesoscape')

  constructor() {
    cpSync('test/package/app', this.root, { recursive: true })
    const ramp = new Uint8Array(32).map((_, i) => 8 * i)
    this.write({
      'package.json': '{ "type": "module" }',
      'public/statue.glb': twoSquaresGlb(),
      'public/plume.nii.gz': gzipSync(nifti([8, 2, 2], ramp)),
    })
    if (hasData) {
      cpSync(join(dataFolder, 'meshes/Duck.glb'), join(this.root, 'public/statue.glb'))
      cpSync(join(dataFolder, 'volumes/fuel.nii.gz'), join(this.root, 'public/plume.nii.gz'))
    }
  }

  /** Writes files, given as contents by path. */
  write(files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.root, path)), { recursive: true })
      writeFileSync(join(this.root, path), content)
    }
  }

  /** Runs a command in the app's folder, and returns what it prints. */
  run(command, ...args) {
    // Vitest's NODE_ENV would make Vite build for development.
    const env = { ...process.env, NODE_ENV: '' }
    return execFileSync(command, args, {
      cwd: this.root,
      encoding: 'utf8',
      stdio: 'pipe',
      env,
      timeout: COMMAND_TIMEOUT_MS,
    })
  }

  /** Builds this checkout into a tarball, and returns its path. */
  pack() {
    this.run('npm', 'pack', resolve('.'))
    return join(
      this.root,
      readdirSync(this.root).find((name) => name.endsWith('.tgz')),
    )
  }

  /** Unpacks a tarball of Mesoscape, and links what it depends on from this checkout, so that no network is needed. */
  unpack(tarball) {
    mkdirSync(this.installed, { recursive: true })
    for (const scope of ['@babylonjs', '@shaderfrog']) mkdirSync(join(this.root, 'node_modules', scope))
    this.run('tar', '-xzf', tarball, '-C', this.installed, '--strip-components=1')
    for (const name of Object.keys({
      ...manifest.dependencies,
      ...manifest.peerDependencies,
      '@babylonjs/havok': '',
      babylonjs: '',
      'recast-navigation': '',
    }))
      symlinkSync(resolve('node_modules', name), join(this.root, 'node_modules', name), 'junction')
  }

  /** Installs packages with npm, which needs its registry. */
  install(...packages) {
    this.run('npm', 'install', '--no-audit', '--no-fund', ...packages)
  }

  /** Vite's options for serving or building some of the app's pages. */
  viteConfig(...pages) {
    return {
      root: this.root,
      configFile: false,
      logLevel: 'error',
      optimizeDeps: { entries: ['*.{html,ts,js}'] },
      build: { rolldownOptions: { input: pages.map((page) => join(this.root, page)) } },
    }
  }

  remove() {
    rmSync(this.root, { recursive: true })
  }
}

/** Opens the app's index.html, where each component changes the picture, with no error or outside request. */
export async function expectEveryComponent(browser, server, backEnd) {
  const { page, complaints } = await visit(browser, `${server.resolvedUrls.local[0]}?${backEnd}`)
  const pictures = (await page.evaluate(() => window.pictures)).map(pictureOf)
  for (let i = 1; i < pictures.length; i++) expect(pictures[i].difference(pictures[i - 1]).mean).toBeGreaterThan(0.4)
  expect(complaints).toEqual([])
}

/** Adds the code of the README and the docs to an app, and the files that it names. */
export function writeExamples(app) {
  app.write({
    ...Object.fromEntries(docExamples()),
    'main.ts': blocksOf('README.md', 'ts')[0],
    'readme.html': /echo '(.*)'/.exec(blocksOf('README.md', 'sh').join())[1],
    'global.html': blocksOf('docs/game.md', 'html')[0],
    'tutorial.html': blocksOf('docs/tutorial.md', 'html')[0].replace('main.ts', 'tutorial.ts'),
    'tutorial.ts': `${blocksOf('docs/tutorial.md', 'ts').join('\n')}\nObject.assign(window, { scene, terrain })`,
    'favicon.ico': '',
    'public/plume.nrrd': nrrd(
      { type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'text' },
      '0 9 50 90 120 150 200 255',
    ),
    ...Object.fromEntries(
      [1, 2, 3].map((n) => [
        `public/fire_${n}.vdb`,
        vdb({ density: block([0, 0, 0], [4, 4 * n, 4], 1), flame: block([0, 0, 0], [4, 4, 4], 1) }),
      ]),
    ),
    'public/rust.png': PNG.sync.write(bakeTexture(materials.granite, { width: 64, height: 64 })),
  })
}

export function expectCoreInNode(app) {
  const script = `import { extractSurface } from 'mesoscape/core'
    console.log(extractSurface({ dims: [2, 2, 2], data: [1, 0, 0, 0, 0, 0, 0, 0] }, 0.5).positions.join())`
  expect(app.run('node', '--input-type=module', '-e', script).trim()).toBe('0.5,0,0,0,0.5,0,0,0,0.5')
}

/** Compiles the TypeScript files at the top of the app against the installed package's types. */
export function expectToCompile(app) {
  const options = { strict: true, noEmit: true, skipLibCheck: true, target: 'es2022', types: [] }
  // The types of recast-navigation and Havok resolve only as a bundler would.
  const forBundlers = ['navigation-*.ts', 'recipes-*.ts']
  const projects = [
    { compilerOptions: { ...options, module: 'nodenext' }, include: ['*.ts'], exclude: forBundlers },
    { compilerOptions: { ...options, module: 'preserve' }, include: ['*.ts'] },
  ]
  for (const project of projects) {
    app.write({ 'tsconfig.json': JSON.stringify(project) })
    expect(spawnSync(resolve('node_modules/.bin/tsc'), { cwd: app.root, encoding: 'utf8' })).toMatchObject({
      stdout: '',
      status: 0,
    })
  }
}
