import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Terrain } from 'mesoscape'
import type { Page } from '../page/page.js'

const BODY = { radius: 0.35, height: 1.7, snap: 0.3 }
const EYES = new Vector3(0, 0.7, 0)
/** In units per second. */
const [WALK, RUN, JUMP, FASTEST_FALL] = [3.5, 7, 5.5, 40]
const GRAVITY = 16
const RADIANS_PER_PIXEL = 0.0025
/** The time step is clamped to this, so a stall slows the game down instead of making the player jump ahead. */
const LONGEST_FRAME_SECONDS = 0.25

/** A first-person camera that walks on the terrain. */
export function createPlayer({ canvas, scene }: Page, terrain: Terrain, start: Vector3): FreeCamera {
  const camera = new FreeCamera('player', start.add(EYES), scene)
  Object.assign(camera, { minZ: 0.08, maxZ: 100, fov: 1 })
  const held = listenToKeys()
  const axis = (ahead: string[], back: string[]): number =>
    Number(ahead.some((key) => held.has(key))) - Number(back.some((key) => held.has(key)))

  // Where the pointer cannot be locked, dragging turns the view.
  canvas.addEventListener('click', () => canvas.requestPointerLock?.()?.catch(() => {}))
  canvas.addEventListener('pointermove', ({ movementX, movementY, buttons }) => {
    if (document.pointerLockElement !== canvas && buttons === 0) return
    camera.rotation.y += movementX * RADIANS_PER_PIXEL
    camera.rotation.x = Math.min(Math.max(camera.rotation.x + movementY * RADIANS_PER_PIXEL, -1.5), 1.5)
  })

  let verticalSpeed = 0
  scene.onBeforeAnimationsObservable.add(() => {
    const seconds = Math.min(scene.getEngine().getDeltaTime() / 1000, LONGEST_FRAME_SECONDS)
    const ahead = axis(['KeyW', 'ArrowUp'], ['KeyS', 'ArrowDown'])
    const right = axis(['KeyD', 'ArrowRight'], ['KeyA', 'ArrowLeft'])
    const [sin, cos] = [Math.sin(camera.rotation.y), Math.cos(camera.rotation.y)]
    const velocity = new Vector3(ahead * sin + right * cos, 0, ahead * cos - right * sin).normalize()
    velocity.scaleInPlace(held.has('ShiftLeft') || held.has('ShiftRight') ? RUN : WALK)
    verticalSpeed = Math.max(verticalSpeed - GRAVITY * seconds, -FASTEST_FALL)
    velocity.y = verticalSpeed

    const move = terrain.moveAndSlide({ ...BODY, position: camera.position.subtract(EYES) }, velocity.scale(seconds))
    camera.position.copyFrom(move.position).addInPlace(EYES)
    if (move.isOnCeiling) verticalSpeed = Math.min(verticalSpeed, 0)
    if (move.isOnFloor && verticalSpeed <= 0) verticalSpeed = held.has('Space') ? JUMP : 0
  })
  return camera
}

function listenToKeys(): ReadonlySet<string> {
  const held = new Set<string>()
  window.addEventListener('keydown', ({ code }) => held.add(code))
  window.addEventListener('keyup', ({ code }) => held.delete(code))
  window.addEventListener('blur', () => held.clear())
  return held
}
