import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { hypertextures, type Terrain } from 'mesoscape'
import type { Page } from '../page/page.js'
import { progressOf, type Route, stepAlong } from './route.js'
import { Walker } from './walker.js'

const [SPEED, HOP, SHYNESS, SIGHT] = [3.5, 3, 2.5, 7]

/** A ball of fur that hops along the route to the player, and straight to them once it sees them near. */
export class Creature extends Walker {
  readonly entity: number
  private readonly page: Page
  private readonly route: Route

  constructor(page: Page, terrain: Terrain, route: Route) {
    super(terrain, 0.3, 0.6)
    this.page = page
    this.route = route
    this.standOn(route.rooms[2].floor)
    this.entity = page.spawn({
      Transform: { position: this.position, scale: 0.7 },
      Hypertexture: { ...hypertextures.softFur, unit: 1.6, pbr: {}, bending: { gravity: 0.5, inertia: 0.2 } },
    })
    const gloss = new StandardMaterial('eyes', page.scene)
    gloss.diffuseColor.set(0.02, 0.02, 0.02)
    for (const x of [-0.15, 0.15]) {
      const eye = CreateSphere('eye', { diameter: 0.15, segments: 8 }, page.scene)
      Object.assign(eye, { material: gloss, parent: page.meso.node(this.entity), position: new Vector3(x, 0.16, 0.5) })
    }
  }

  update(player: Vector3, seconds: number): void {
    const { route, position } = this
    const toPlayer = player.subtract(position)
    const isSeen = toPlayer.length() < SIGHT && !this.terrain.raycast(position, toPlayer, toPlayer.length())
    const [here, there] = [progressOf(route, this.feet), progressOf(route, player)]
    // It has fallen down a shaft, or been left behind.
    if (!isSeen && Vector3.Distance(route.path[here], position) > SIGHT) this.standOn(route.path[here])
    const way = isSeen ? toPlayer : stepAlong(route, here, there).subtract(position)
    const isResting = isSeen ? toPlayer.length() < SHYNESS : here === there
    if (!isResting) this.jump(HOP)
    this.move(new Vector3(way.x, 0, way.z).normalize().scale(isResting ? 0 : SPEED), seconds)
    const { Transform } = this.page.meso.components
    Transform.position[this.entity] = position.asArray()
    Transform.rotation[this.entity] = [0, Math.atan2(way.x, way.z), 0]
  }
}
