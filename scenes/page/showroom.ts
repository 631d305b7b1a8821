import { ArcRotateCamera } from '@babylonjs/core/Cameras/arcRotateCamera.js'
import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Page } from './page.js'

export const BACKDROP = [0.075, 0.085, 0.11] as const

/** Lights an object of size 1 at the origin, for a camera that the pointer turns round it. */
export function openShowroom({ scene, spawn }: Page, distance = 2): ArcRotateCamera {
  scene.clearColor.set(...BACKDROP, 1)
  const camera = new ArcRotateCamera('camera', -1.45, 1.3, distance, Vector3.Zero(), scene)
  Object.assign(camera, {
    minZ: 0.02,
    maxZ: 500,
    lowerRadiusLimit: 0.1,
    wheelDeltaPercentage: 0.01,
    pinchDeltaPercentage: 0.003,
  })
  camera.attachControl()
  scene.onBeforeAnimationsObservable.add(() => {
    const { width, height } = scene.getEngine().getRenderingCanvas() as HTMLCanvasElement
    camera.fovMode = width < height ? Camera.FOVMODE_HORIZONTAL_FIXED : Camera.FOVMODE_VERTICAL_FIXED
  })
  spawn({ Light: { type: 'ambient', color: [0.85, 0.9, 1], intensity: 0.36 } })
  spawn({ Light: { type: 'directional', direction: [0.55, -0.65, 0.5], color: [1, 0.95, 0.86], intensity: 1.05 } })
  return camera
}

/** A row of buttons, of which the first is pressed at once. */
export function offer(choices: Record<string, () => void>): void {
  const row = document.getElementById('choices') as HTMLElement
  const group = row.appendChild(document.createElement('div'))
  for (const [name, choose] of Object.entries(choices)) {
    const button = group.appendChild(Object.assign(document.createElement('button'), { textContent: name }))
    button.onclick = () => {
      for (const other of group.children) other.ariaPressed = String(other === button)
      choose()
    }
  }
  group.querySelector('button')?.click()
}

export function mapValues<T, U>(entries: Record<string, T>, change: (value: T) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(entries).map(([name, value]) => [name, change(value)]))
}
