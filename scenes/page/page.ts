import { Engine } from '@babylonjs/core/Engines/engine.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import { Scene } from '@babylonjs/core/scene.js'
import { addComponent, addEntity, createWorld, set, type World } from 'bitecs'
import { type Components, createMesoscape, type Mesoscape } from 'mesoscape'
import './decoders.js'

import type { Parts } from 'mesoscape/panel'

const NOTICE_MS = 8000
/**
 * A software renderer misses a display's rate even with no media, so aiming for that rate would only spoil the picture.
 * Its target just keeps a large window responsive.
 */
const TARGET_FRAME_MS = { gpu: 1000 / 60, software: 2000 }

/** What every scene has to work with. */
export interface Page {
  readonly canvas: HTMLCanvasElement
  readonly scene: Scene
  readonly world: World
  readonly meso: Mesoscape
  add(eid: number, parts: Parts): void
  /** A new entity with the given components. */
  spawn(parts: Parts): number
}

let noticeTimer: number | undefined

export function notify(message: string | Error): void {
  const notice = document.getElementById('notice') as HTMLElement
  notice.textContent = message instanceof Error ? message.message : message
  notice.className = message instanceof Error ? 'error' : ''
  clearTimeout(noticeTimer)
  if (document.body.dataset.state === 'ready')
    noticeTimer = window.setTimeout(() => notice.replaceChildren(), NOTICE_MS)
}

export function pageFor(canvas: HTMLCanvasElement, scene: Scene): Page {
  const world = createWorld()
  const meso = createMesoscape(world, scene)
  function add(eid: number, parts: Parts): void {
    for (const [name, values] of Object.entries(parts))
      addComponent(world, eid, set(meso.components[name as keyof Components], values))
  }
  function spawn(parts: Parts): number {
    const eid = addEntity(world)
    add(eid, parts)
    return eid
  }
  return { canvas, scene, world, meso, add, spawn }
}

/** Builds a scene, shows the progress while it loads, then runs it. */
export async function runPage(build: (page: Page) => void | Promise<void>): Promise<void> {
  const canvas = document.querySelector('canvas') as HTMLCanvasElement
  const progress = document.querySelector('#loading progress') as HTMLProgressElement
  try {
    const engine = await createEngine(canvas)
    const page = pageFor(canvas, new Scene(engine))
    const { scene, meso } = page
    meso.onError.add((error) => notify(error))
    meso.budget.targetFrameMs = TARGET_FRAME_MS[isSoftware(engine) ? 'software' : 'gpu']
    // For the browser's console.
    Object.assign(window, { page })
    await build(page)
    await meso.whenReady({ onProgress: (share) => progress.setAttribute('value', String(share)) })
    new ResizeObserver(() => engine.resize()).observe(canvas)
    engine.runRenderLoop(() => scene.render())
    document.body.dataset.state = 'ready'
  } catch (error) {
    document.body.dataset.state = 'failed'
    notify(error instanceof Error ? error : new Error(String(error)))
  }
}

function isSoftware(engine: Engine | WebGPUEngine): boolean {
  return /swiftshader|llvmpipe|lavapipe|softpipe|basic render|software/i.test(Object.values(engine.getInfo()).join())
}

/** WebGL2, or WebGPU if the address ends in `?webgpu`. */
async function createEngine(canvas: HTMLCanvasElement): Promise<Engine | WebGPUEngine> {
  if (!new URLSearchParams(location.search).has('webgpu')) return new Engine(canvas, true)
  const { WebGPUEngine } = await import('@babylonjs/core/Engines/webgpuEngine.js')
  if (!(await WebGPUEngine.IsSupportedAsync))
    throw new Error('This browser has no WebGPU. Take ?webgpu off the address to use WebGL2.')
  const engine = new WebGPUEngine(canvas, { antialias: true })
  await engine.initAsync()
  return engine
}
