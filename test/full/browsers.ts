import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { launch } from '../support/pages.ts'

// Each `open…(url)` shows a page in a new browser, and gives `{ close, crashed }`. The page reports by itself, so no
// driver is needed. `crashed` resolves to an explanation if the browser ends.

const FIREFOX_PREFERENCES = {
  // Software renderers are on Firefox's blocklists.
  'webgl.force-enabled': true,
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  // Offline: no name resolves, and the services that call home at start are off.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'app.normandy.enabled': false,
  // A first-run tab or dialog would put the page in the background, where its timers are slowed.
  'browser.aboutwelcome.enabled': false,
  'browser.preonboarding.enabled': false,
  'browser.shell.checkDefaultBrowser': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'termsofuse.bypassNotification': true,
  // Compiling a shader in software can block a script for longer than Firefox waits.
  'dom.max_script_run_time': 0,
}

const onPath = (...names) =>
  names.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))

/** Distributions keep MiniBrowser off the PATH, in a folder named after WebKitGTK's API version. */
function miniBrowserPaths() {
  const multiarch = existsSync('/usr/lib') ? readdirSync('/usr/lib').filter((name) => name.includes('-linux-')) : []
  return [...multiarch.map((name) => `/usr/lib/${name}`), '/usr/libexec', '/usr/lib'].flatMap((folder) =>
    ['webkit2gtk-4.1', 'webkit2gtk-4.0'].map((version) => join(folder, version, 'MiniBrowser')),
  )
}

/** The file that an environment variable names, or else the first of `candidates` that exists. */
function findInstalled(name, variable, debianPackage, candidates) {
  const chosen = process.env[variable]
  if (chosen && !existsSync(chosen)) throw new Error(`${variable} names ${chosen}, which does not exist`)
  const path = chosen || candidates.find((candidate) => existsSync(candidate))
  if (path) return path
  throw new Error(
    `${name} is not installed: install Debian's ${debianPackage}, as .ci/run does, or set ${variable} to its path`,
  )
}

function startProcess(path, args, env = process.env) {
  const child = spawn(path, args, { env, stdio: ['ignore', 'pipe', 'pipe'] })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output = (output + text).slice(-2000)
    })
  }
  const ended = once(child, 'exit').then(
    ([code, signal]) => `${path} ended with ${signal ?? `code ${code}`}:\n${output}`,
    (error) => `${path} did not start: ${error.message}`,
  )
  async function stop() {
    child.kill()
    const timer = setTimeout(() => child.kill('SIGKILL'), 5000)
    await ended
    clearTimeout(timer)
  }
  return { stdout: child.stdout, ended, stop }
}

/** Runs a browser on an X server and in a home folder of its own. `argumentsFor` is given that folder. */
async function openOnVirtualDisplay(path, argumentsFor, env = {}) {
  const xvfb = findInstalled('Xvfb', 'MESOSCAPE_XVFB', 'xvfb', onPath('Xvfb'))
  // Xvfb picks a free display, and prints its number once it takes clients.
  const display = startProcess(xvfb, ['-displayfd', '1', '-screen', '0', '640x480x24', '-nolisten', 'tcp', '-noreset'])
  const [number] = await Promise.race([
    once(display.stdout, 'data'),
    display.ended.then((reason) => Promise.reject(new Error(reason))),
  ])
  const home = mkdtempSync(join(tmpdir(), 'mesoscape-browser-'))
  // With none of the desktop's variables, the browser finds no Wayland, session bus or settings of the user's.
  const browser = startProcess(path, argumentsFor(home), {
    PATH: process.env.PATH,
    HOME: home,
    XDG_RUNTIME_DIR: home,
    DISPLAY: `:${String(number).trim()}`,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    ...env,
  })
  async function close() {
    await browser.stop()
    await display.stop()
    // The browser's child processes may still be writing their caches.
    rmSync(home, { recursive: true, force: true, maxRetries: 10 })
  }
  return { close, crashed: browser.ended }
}

export async function openFirefox(url) {
  const path = findInstalled('Firefox', 'MESOSCAPE_FIREFOX', 'firefox-esr', onPath('firefox-esr', 'firefox'))
  // Not Mesa 22's lavapipe, which crashes on some valid shaders, such as the one that composites overlapping media.
  const vulkanDriver = findInstalled("SwiftShader's Vulkan driver", 'MESOSCAPE_VULKAN_ICD', 'chromium', [
    '/usr/lib/chromium/vk_swiftshader_icd.json',
    '/opt/google/chrome/vk_swiftshader_icd.json',
  ])
  function argumentsFor(profile) {
    const lines = Object.entries(FIREFOX_PREFERENCES).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
    )
    writeFileSync(join(profile, 'user.js'), lines.join(''))
    return ['--no-remote', '--profile', profile, url]
  }
  return openOnVirtualDisplay(path, argumentsFor, { VK_ICD_FILENAMES: vulkanDriver, MOZ_CRASHREPORTER_DISABLE: '1' })
}

export async function openWebKit(url) {
  const path = findInstalled("WebKitGTK's MiniBrowser", 'MESOSCAPE_WEBKIT', 'webkit2gtk-driver', miniBrowserPaths())
  return openOnVirtualDisplay(path, () => [url])
}

export async function openChromium(url) {
  const browser = await launch()
  const page = await browser.newPage()
  const crashed = new Promise((resolve) => page.once('crash', () => resolve("Chromium's page crashed")))
  await page.goto(url, { waitUntil: 'commit' })
  return { close: () => browser.close(), crashed }
}
