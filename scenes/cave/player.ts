import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Terrain } from 'mesoscape'
import type { Page } from '../page/page.js'
import type { Input } from './controls.js'
import { progressOf, type Route } from './route.js'
import { Walker } from './walker.js'

const EYES = new Vector3(0, 0.7, 0)
/** In units per second. */
const [WALK, WADE, JUMP] = [5, 2.5, 5.5]

/** A first-person camera with a lantern. */
export class Player extends Walker {
  readonly camera: FreeCamera
  private readonly page: Page
  private readonly route: Route

  constructor(page: Page, terrain: Terrain, route: Route) {
    super(terrain, 0.35, 1.7)
    this.page = page
    this.route = route
    this.camera = Object.assign(new FreeCamera('player', Vector3.Zero(), page.scene), { minZ: 0.08, maxZ: 200, fov: 1 })
    const lantern = page.spawn({
      Transform: { position: [0.4, 0.15, 0] },
      Light: { type: 'point', color: [1, 0.86, 0.66], intensity: 1.6, range: 22 },
    })
    page.meso.node(lantern).parent = this.camera
    this.returnTo(0)
  }

  /** Its position, pitch and heading. */
  get pose(): number[] {
    return [...this.position.asArray(), this.camera.rotation.x, this.camera.rotation.y]
  }

  restore([x, y, z, pitch, heading]: number[] = this.pose): void {
    this.camera.position.copyFrom(this.position.set(x, y, z)).addInPlace(EYES)
    this.camera.rotation.set(pitch, heading, 0)
  }

  /** Stands on a point of the route, and faces along it. */
  returnTo(index: number): void {
    const { path } = this.route
    const from = Math.min(index, path.length - 3)
    this.standOn(path[from])
    this.camera.position.copyFrom(this.position).addInPlace(EYES)
    this.camera.setTarget(path[from + 2].add(EYES))
  }

  update({ move: [right, ahead], turn, actions }: Input, seconds: number): void {
    const { rotation, position } = this.camera
    rotation.y += turn[0]
    rotation.x = Math.min(Math.max(rotation.x + turn[1], -1.5), 1.5)
    const liquid = this.page.meso.waterAt(this.feet.add(new Vector3(0, 0.1, 0)))
    if (actions.has('back') || liquid?.kind === 'lava') this.returnTo(progressOf(this.route, this.feet))
    if (actions.has('jump')) this.jump(JUMP)
    const [sin, cos] = [Math.sin(rotation.y), Math.cos(rotation.y)]
    const speed = (liquid ? WADE : WALK) / Math.max(Math.hypot(right, ahead), 1)
    this.move(new Vector3(ahead * sin + right * cos, 0, ahead * cos - right * sin).scale(speed), seconds)
    position.copyFrom(this.position).addInPlace(EYES)
  }
}
