import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { FolderApi } from 'tweakpane'
import type { CaveMap, Room } from '../core/terrain/caverns/caveMap.js'
import { caveMapOf } from '../core/terrain/caverns/roomQuery.js'
import type { Density } from '../core/terrain/density/density.js'
import type { Mesoscape } from '../mesoscape.js'
import type { Form } from './form.js'
import { addPlot, PLOT_WIDTH, toPixels } from './plot.js'

/** How far the map reaches from the camera, to each side and up and down, in spacings. */
const [REACH, HEIGHT_REACH] = [2.8, 0.62]
const EYE_HEIGHT = 1.7

/** The rooms round the camera from above. Those on other storeys are faint. A press takes the camera to a room. */
export function addRoomMap(
  form: Form,
  parent: FolderApi,
  meso: Mesoscape,
  eid: number,
  densityOf: () => Density | undefined,
): void {
  if (!form.watch(() => mapOf(densityOf()) !== undefined)) return
  const map = (): CaveMap => mapOf(densityOf()) as CaveMap
  const eye = (): Vector3 => meso.scene.activeCamera?.computeWorldMatrix().getTranslation() ?? Vector3.Zero()
  const ahead = (): Vector3 =>
    meso.scene.activeCamera?.getDirection(Vector3.Forward(meso.scene.useRightHandedSystem)) ?? Vector3.Zero()
  const unit = (): number => map().spacing * meso.node(eid).absoluteScaling.x
  const scale = (): number => PLOT_WIDTH / 2 / REACH / unit()
  // Seen from above, z runs up the page in a left-handed scene, and down it in a right-handed one.
  const north = meso.scene.useRightHandedSystem ? 1 : -1
  const pixelOf = ({ x, z }: Vector3, from: Vector3): [number, number] => [
    PLOT_WIDTH / 2 + scale() * (x - from.x),
    PLOT_WIDTH / 2 + north * scale() * (z - from.z),
  ]
  /** How far a room is above or below the camera, from 0 to 1 at the map's limit. */
  const offsetOf = ({ floor }: Room<Vector3>, from: Vector3): number =>
    Math.abs(floor.y + EYE_HEIGHT - from.y) / HEIGHT_REACH / unit()

  /** The furthest up or down come first. */
  function roomsRound(from: Vector3): Room<Vector3>[] {
    const reach = new Vector3(REACH + 1, HEIGHT_REACH, REACH + 1).scale(unit())
    return meso
      .terrain(eid)
      .rooms({ min: from.subtract(reach), max: from.add(reach) })
      .sort((a, b) => offsetOf(b, from) - offsetOf(a, from))
  }

  function drawRoom(context: CanvasRenderingContext2D, room: Room<Vector3>, from: Vector3): void {
    const hue = 40 + 137.5 * map().biomes.findIndex(({ name }) => name === room.biome)
    const isOnStorey = offsetOf(room, from) < 0.35
    const disc = (center: Vector3, radius: number, style: string): void => {
      context.fillStyle = style
      context.beginPath()
      context.arc(...pixelOf(center, from), scale() * radius, 0, 2 * Math.PI)
      context.fill()
    }
    const style = `hsl(${hue} ${isOnStorey ? '50% 58%' : '25% 19%'})`
    for (const { path, isWalkable } of room.exits) {
      Object.assign(context, { strokeStyle: style, lineWidth: isWalkable ? 4 : 2 })
      context.setLineDash(isWalkable ? [] : [3, 4])
      context.beginPath()
      for (const point of path.slice(0, (path.length >> 1) + 1)) context.lineTo(...pixelOf(point, from))
      context.stroke()
    }
    disc(room.floor, 0.8 * room.radius, style)
    if (isOnStorey && room.shape === 'chasm') disc(room.floor, 0.45 * room.radius, '#14151a')
    if (isOnStorey && room.pool) disc(room.pool.center, room.pool.radius, '#3d7fd6')
  }

  addPlot(form, parent, {
    label: 'map of the rooms',
    height: PLOT_WIDTH,
    state: () => [densityOf(), `${[...eye().asArray(), ...ahead().scale(8).asArray()].map(Math.round)}`],
    draw(context) {
      const from = eye()
      for (const room of roomsRound(from)) drawRoom(context, room, from)
      const [x, z] = [ahead().x, north * ahead().z].map((part) => part / (Math.hypot(ahead().x, ahead().z) || 1))
      context.fillStyle = '#fff'
      context.beginPath()
      for (const [along, aside] of [
        [14, 0],
        [-8, 8],
        [-8, -8],
      ])
        context.lineTo(PLOT_WIDTH / 2 + along * x - aside * z, PLOT_WIDTH / 2 + along * z + aside * x)
      context.fill()
    },
    press(place) {
      const [from, [x, y]] = [eye(), toPixels(place, PLOT_WIDTH)]
      const pressed = roomsRound(from).findLast(({ floor, radius }) => {
        const [u, v] = pixelOf(floor, from)
        return Math.hypot(u - x, v - y) < scale() * radius
      })
      if (pressed) moveCamera(meso, pressed.floor.add(new Vector3(0, EYE_HEIGHT, 0)).subtract(from))
      return () => {}
    },
  })
}

/** A camera that orbits is moved by its target, and one that is carried by what carries it. */
function moveCamera({ scene: { activeCamera: camera } }: Mesoscape, by: Vector3): void {
  let root = camera as { parent: unknown; position?: Vector3; target?: Vector3; alpha?: number } | null
  while (root?.parent) root = root.parent as typeof root
  ;(root?.alpha === undefined ? root?.position : root.target)?.addInPlace(by)
}

const maps = new WeakMap<Density, CaveMap | undefined>()

/** A density that cannot be built has no map. Its system reports the fault. */
function mapOf(density: Density | undefined): CaveMap | undefined {
  if (density && !maps.has(density)) {
    try {
      maps.set(density, caveMapOf(density))
    } catch {
      maps.set(density, undefined)
    }
  }
  return density && maps.get(density)
}
