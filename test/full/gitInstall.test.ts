import { execFileSync } from 'node:child_process'
import { pathToFileURL } from 'node:url'
import { build, preview } from 'vite'
import { afterAll, beforeAll, describe, test } from 'vitest'
import lockfile from '../../package-lock.json'
import { App, expectCoreInNode, expectEveryComponent, expectToCompile } from '../support/app.ts'
import { blocksOf } from '../support/docs.ts'
import { launch } from '../support/pages.ts'

/** At the lockfile's versions, so that a new release of one of them cannot fail an unchanged checkout. */
const PEERS = ['@babylonjs/core', '@babylonjs/loaders', 'bitecs'].map(
  (name) => `${name}@${lockfile.packages[`node_modules/${name}`].version}`,
)

// npm clones the commit and builds it with the `prepare` script, so changes that are not committed are not tested.
describe('installed from a git URL', () => {
  let app
  let server
  let browser

  beforeAll(async () => {
    app = new App()
    const commit = execFileSync('git', ['rev-parse', 'HEAD'], { encoding: 'utf8' }).trim()
    app.install(`git+${pathToFileURL('.')}#${commit}`, ...PEERS)
    const vite = app.viteConfig('index.html')
    await build(vite)
    server = await preview(vite)
    browser = await launch()
  })

  afterAll(async () => {
    await Promise.all([browser?.close(), server?.close()])
    app?.remove()
  })

  test.each(['webgl2', 'webgpu'])('it shows every component on %s', (backEnd) =>
    expectEveryComponent(browser, server, backEnd),
  )

  test('mesoscape/core runs in plain Node', () => expectCoreInNode(app))

  test("the README's example compiles against its types", () => {
    app.write({ 'main.ts': blocksOf('README.md', 'ts')[0] })
    expectToCompile(app)
  })
})
