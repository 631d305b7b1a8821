import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import manifest from '../../package.json'
import lockfile from '../../package-lock.json'
import { App } from '../support/app.ts'
import { openChromium, openFirefox, openWebKit } from './browsers.ts'
import { EXHIBITS } from './gallery/exhibits.js'
import { buildGallery, drawGallery, saveContactSheet, sheetPath } from './galleryServer.ts'

/** MESOSCAPE_EXHIBITS is a regular expression that picks some exhibits by name. */
const names = Object.keys(EXHIBITS).filter((name) => new RegExp(process.env.MESOSCAPE_EXHIBITS ?? '').test(name))

/** The mean difference from the reference that is allowed, in 8-bit levels. Drivers differ by up to 0.65. */
const TOLERANCE = 1
/** The same for the count of field evaluations, as a share. */
const SAMPLE_TOLERANCE = 0.1

/**
 * Firefox refuses the video shader that Babylon compiles as its WebGPU engine starts. The first of the three errors
 * names no shader, so it is allowed only as the engine's first.
 */
const VIDEO_SHADER_ERRORS =
  /uncaptured error \(1\).*Shader module creation failed|_CopyVideoToTexture_|_InternalVideoPipeline_/

const CHROMIUM = { open: openChromium, userAgent: /Chrome\// }
const FIREFOX = { open: openFirefox, userAgent: /Firefox\//, known: VIDEO_SHADER_ERRORS }
const WEBKIT = { open: openWebKit, userAgent: /AppleWebKit\/(?!.*Chrome)/ }

const oldestOf = (name) => /\d+\.\d+\.\d+/.exec(manifest.peerDependencies[name])[0]

const REFERENCE = 'reference'
let current
let tarball
let reference

// The reference is Chromium's picture on WebGL2, whose shaders `npm test` holds to formulas and to CPU renderers.
beforeAll(async () => {
  current = new App()
  tarball = current.pack()
  current.unpack(tarball)
  await buildGallery(current)
  reference = await drawGallery(current, openChromium, { backEnd: 'webgl2', names, withControls: true })
  const exhibits = [...reference.exhibits.values()]
  saveContactSheet(
    REFERENCE,
    exhibits.map(({ picture }) => picture),
  )
  saveContactSheet(
    'controls',
    exhibits.map(({ control }) => control),
  )
})

afterAll(() => current?.remove())

describe('the reference', () => {
  test.each(names)('%s differs from its control by far more than the tolerance', (name) => {
    const { picture, control, complaints } = reference.exhibits.get(name)
    expect(complaints).toEqual([])
    expect(picture.difference(control).mean).toBeGreaterThan(4 * TOLERANCE)
  })
})

function describeGallery(title, { browser, backEnd, babylon, appOf }) {
  describe(title, () => {
    let gallery
    const unknown = (complaints) => complaints.filter((message) => !browser.known?.test(message))

    beforeAll(async () => {
      gallery = await drawGallery(appOf(), browser.open, { backEnd, names })
      saveContactSheet(
        title,
        names.map((name) => gallery.exhibits.get(name).picture),
      )
    })

    test('is the browser, back end and Babylon that were asked for, and starts with no error', () => {
      expect(gallery.engine).toEqual({ backEnd, babylon, userAgent: expect.stringMatching(browser.userAgent) })
      expect(unknown(gallery.complaints)).toEqual([])
    })

    for (const name of names) {
      test(`${name} matches the reference`, () => {
        const [{ picture, samples, complaints }, expected] = [gallery, reference].map(({ exhibits }) =>
          exhibits.get(name),
        )
        expect(unknown(complaints)).toEqual([])
        const hint = `compare picture ${names.indexOf(name) + 1} of ${sheetPath(title)} and ${sheetPath(REFERENCE)}`
        expect(picture.difference(expected.picture).mean, hint).toBeLessThan(TOLERANCE)
        expect(Math.abs(samples - expected.samples)).toBeLessThanOrEqual(SAMPLE_TOLERANCE * expected.samples)
      })
    }
  })
}

const locked = { babylon: lockfile.packages['node_modules/@babylonjs/core'].version, appOf: () => current }
describeGallery('Chromium on webgpu', { ...locked, browser: CHROMIUM, backEnd: 'webgpu' })
describeGallery('Firefox on webgl2', { ...locked, browser: FIREFOX, backEnd: 'webgl2' })
describeGallery('Firefox on webgpu', { ...locked, browser: FIREFOX, backEnd: 'webgpu' })
describeGallery('WebKit on webgl2', { ...locked, browser: WEBKIT, backEnd: 'webgl2' })

describe('the oldest Babylon', () => {
  let app
  beforeAll(async () => {
    app = new App()
    app.install(
      tarball,
      ...['@babylonjs/core', '@babylonjs/loaders', 'bitecs'].map((name) => `${name}@${oldestOf(name)}`),
    )
    await buildGallery(app)
  })
  afterAll(() => app?.remove())

  const babylon = oldestOf('@babylonjs/core')
  for (const backEnd of ['webgl2', 'webgpu'])
    describeGallery(`${babylon} on ${backEnd}`, { browser: CHROMIUM, babylon, appOf: () => app, backEnd })
})
