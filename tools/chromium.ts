import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import type { LaunchOptions } from 'playwright'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe']

/** WebGL2 and WebGPU on SwiftShader, which needs no GPU and draws the same picture everywhere. */
const SOFTWARE_RENDERING = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
]
/** The system's own OpenGL driver: a GPU's, or Mesa's llvmpipe. */
const SYSTEM_DRIVER = [
  '--enable-gpu',
  '--ignore-gpu-blocklist',
  '--enable-unsafe-webgpu',
  ...(process.platform === 'linux' ? ['--use-angle=gl-egl'] : []),
]
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']

const MEASURABLE_HEAP = ['--enable-precise-memory-info', '--js-flags=--expose-gc']

/** How to start the browser in `MESOSCAPE_BROWSER` (a path, or `bundled`), else one on PATH, else the bundled one. */
export async function chromiumOptions({ onGpu = false } = {}): Promise<LaunchOptions> {
  const args = [...(onGpu ? SYSTEM_DRIVER : SOFTWARE_RENDERING), ...OFFLINE, ...MEASURABLE_HEAP]
  const chosen = process.env.MESOSCAPE_BROWSER || findOnPath() || 'bundled'
  if (chosen === 'bundled') return { args, ...(await unpackBundled()) }
  if (!existsSync(chosen)) throw new Error(`MESOSCAPE_BROWSER names ${chosen}, which does not exist`)
  return { args, executablePath: chosen }
}

function findOnPath(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter)
  return NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path))
}

async function unpackBundled(): Promise<LaunchOptions> {
  if (process.platform !== 'linux') throw new Error('No Chromium is on PATH: set MESOSCAPE_BROWSER to the path of one')
  // The package unpacks NSS, which a bare Linux lacks, and adds it to LD_LIBRARY_PATH only on AWS Lambda.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x'
  const { default: chromium } = await import('@sparticuz/chromium')
  return { executablePath: await chromium.executablePath() }
}
