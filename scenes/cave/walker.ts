import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Terrain } from 'mesoscape'

const [GRAVITY, FASTEST_FALL] = [16, 40]

/** A capsule that walks, jumps and falls on the terrain. */
export class Walker {
  /** Its middle. */
  readonly position = new Vector3()
  isOnFloor = false
  protected readonly terrain: Terrain
  private readonly body: { radius: number; height: number; snap: number }
  private verticalSpeed = 0

  constructor(terrain: Terrain, radius: number, height: number) {
    this.terrain = terrain
    this.body = { radius, height, snap: 0.4 }
  }

  get feet(): Vector3 {
    return this.position.subtract(new Vector3(0, this.body.height / 2, 0))
  }

  standOn(floor: Vector3): void {
    this.position.copyFrom(floor).y += this.body.height / 2
    this.verticalSpeed = 0
  }

  jump(speed: number): void {
    if (this.isOnFloor) this.verticalSpeed = speed
  }

  move({ x, z }: Vector3, seconds: number): void {
    this.verticalSpeed = Math.max(this.verticalSpeed - GRAVITY * seconds, -FASTEST_FALL)
    const step = new Vector3(x, this.verticalSpeed, z).scale(seconds)
    const { position, isOnFloor, isOnCeiling } = this.terrain.moveAndSlide(
      { ...this.body, position: this.position },
      step,
    )
    this.position.copyFrom(position)
    this.isOnFloor = isOnFloor
    if (this.verticalSpeed > 0 ? isOnCeiling : isOnFloor) this.verticalSpeed = 0
  }
}
