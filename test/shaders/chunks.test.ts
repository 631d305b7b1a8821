import { expect, test, vi } from 'vitest'
import { needsOf } from '../../src/gpu/limits.ts'
import { chunkOf } from '../../src/gpu/shaderChunks.ts'
import { ShaderLibrary } from '../../src/gpu/shaderLibrary.ts'
import { compileShaders } from '../../tools/shaders/compile.ts'
import { modulesOfChunk } from '../../tools/shaders/plugin.ts'

const MODULES = {
  'gpu/shaders/noise': { code: '' },
  'materials/moss/moss': { code: '', includes: [['gpu/shaders/noise'], ['materials/bark/short']] },
  'materials/bark/short': { code: '' },
  'materials/bark/long': { code: ' '.repeat(1000) },
  'render/passes/rain/rain': { code: '', includes: [['materials/bark/long', 'WET']] },
}

function openLibrary(download = async (chunk) => ({ default: modulesOfChunk(MODULES, chunk) })) {
  const fetched = []
  const chunks = Object.keys(MODULES).map((id) => [
    chunkOf(id),
    () => fetched.push(chunkOf(id)) && download(chunkOf(id)),
  ])
  return { library: new ShaderLibrary(Object.fromEntries(chunks)), fetched }
}

test('a shader downloads the chunk of its folder and of what it includes, but for a short file, which comes along', async () => {
  const { library, fetched } = openLibrary()
  await vi.waitUntil(() => library.modulesFor(['materials/moss/moss']))
  expect(fetched).toEqual(['moss', 'common'])
  expect(library.modulesFor(['render/passes/rain/rain'])).toBeUndefined()
  expect(library.isReady()).toBe(false)
  expect(await vi.waitUntil(() => library.modulesFor(['render/passes/rain/rain']))).toEqual(MODULES)
  expect(fetched).toEqual(['moss', 'common', 'rain', 'bark'])
  expect(library.isReady()).toBe(true)
})

test('a chunk that cannot be downloaded is an error', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {})
  const { library } = openLibrary(() => Promise.reject(new Error('offline')))
  await vi.waitFor(() => expect(() => library.isReady()).toThrow('shaders cannot be downloaded: offline'))
  logged.mockRestore()
})

test("shortening renames a function's own variables, and never to a name that it uses", () => {
  const text =
    'float a = 0.5;\nfloat b(float x) { return x; }\nfloat sum(float first) { float second = 10.0; return b(first) + a * second; }'
  const { glsl } = compileShaders({ 'x.glsl': text }, { anchors: [], exportsOf() {} }, { isShortened: true })
  expect(glsl.x.code).toContain('float sum(float c){float d=10.;return b(c)+a*d;}')
})

test("a shader's needs count each array item and matrix column", () => {
  const glsl = `uniform highp sampler3D a;\nuniform sampler2D b;\nuniform vec4 c[7];\nuniform mat4 d;
flat in vec4 e;\nin mat3 f;\nlayout(location=0) out vec4 g;\nvoid h(out vec4 i, in vec3 j){}`
  expect(needsOf(glsl)).toEqual({ textures: 2, vectors: 11, varyings: 4, outputs: 1 })
})
