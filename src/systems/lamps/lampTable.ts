import { Light } from '@babylonjs/core/Lights/light.js'
import type { SpotLight } from '@babylonjs/core/Lights/spotLight.js'
import type { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type LampBall, listLamps } from '../../core/lampCells.js'
import type { Vec3 } from '../../core/schema.js'
import { put4 } from '../../gpu/instanceTable.js'
import { createList, updateTexels } from '../../gpu/textures.js'
import { LAMP_COLUMNS, LAMP_LINES, LAMP_TABLE_BITS } from '../../materials/lamps/uniforms.js'
import { LONGEST_RANGE } from '../../render/lights/lightSnapshot.js'

const WIDTH = 2 ** LAMP_TABLE_BITS
const LINE = 4 * WIDTH
/** A lamp that moves is listed in a ball that is larger by this share, so that the lists last for some frames. */
const SLACK = 0.2

/** A light's column of the table. */
export interface LampEntry {
  readonly column: number
  readonly light: Light
  /** Whether it shines from the table. If not, the column is only for its rock map. */
  readonly isLamp: boolean
  /** In world space, as of the last update. */
  readonly position: Vector3
  range: number
  listed?: LampBall
}

const axis = /* @__PURE__ */ new Vector3()

/** The texture that shaders read lamps from. It is written only where something has changed. */
export class LampTable {
  readonly entries = new Map<Light, LampEntry>()
  texture!: RawTexture
  cellSize = 1
  /** Counts the uploads. */
  version = 0
  private readonly scene: Scene
  private readonly free = Array.from({ length: LAMP_COLUMNS }, (_, i) => LAMP_COLUMNS - 1 - i)
  private floats = new Float32Array(0)
  private areListsStale = true
  private staleLines = 0

  constructor(scene: Scene) {
    this.scene = scene
    this.update()
  }

  get bytes(): number {
    return this.floats.byteLength
  }

  /** Gives each of these a column, as long as there are any, and frees those of all others. */
  assign(lamps: ReadonlySet<Light>, others: ReadonlySet<Light>): void {
    for (const [light, { column, isLamp }] of this.entries) {
      if ((isLamp ? lamps : others).has(light)) continue
      this.entries.delete(light)
      this.free.push(column)
      this.areListsStale ||= isLamp
    }
    for (const light of [...lamps, ...others]) {
      const column = this.entries.has(light) ? undefined : this.free.pop()
      if (column === undefined) continue
      this.entries.set(light, { column, light, isLamp: lamps.has(light), position: new Vector3(), range: 0 })
      this.setRockMap(column, [0, 0, 0], 0)
    }
  }

  setRockMap(column: number, origin: Readonly<Vec3>, range: number): void {
    this.put(LAMP_LINES.rock, column, origin[0], origin[1], origin[2], range)
  }

  update(): void {
    for (const entry of this.entries.values()) this.read(entry)
    if (this.areListsStale) this.list()
    this.upload()
  }

  upload(): void {
    const { staleLines } = this
    if (staleLines > 0) updateTexels(this.texture, this.floats.subarray(0, staleLines * LINE), WIDTH, staleLines)
    this.version += Number(staleLines > 0)
    this.staleLines = 0
  }

  dispose(): void {
    this.texture.dispose()
  }

  private read(entry: LampEntry): void {
    const { column, position, listed } = entry
    const light = entry.light as SpotLight
    const world = light.parent?.computeWorldMatrix() ?? Matrix.IdentityReadOnly
    const { x, y, z } = Vector3.TransformCoordinatesToRef(light.position, world, position)
    const range = Math.min(light.range, LONGEST_RANGE)
    entry.range = range
    if (!entry.isLamp) return
    const { diffuse, specular } = light
    const intensity = light.isEnabled() ? light.getScaledIntensity() : 0
    const isSpot = light.getTypeID() === Light.LIGHTTYPEID_SPOTLIGHT
    const signedRange = light.falloffType === Light.FALLOFF_STANDARD ? range : -range
    this.put(LAMP_LINES.place, column, x, y, z, intensity > 0 ? signedRange : 0)
    const exponent = isSpot ? light.exponent : 0
    this.put(LAMP_LINES.diffuse, column, intensity * diffuse.r, intensity * diffuse.g, intensity * diffuse.b, exponent)
    this.put(LAMP_LINES.specular, column, intensity * specular.r, intensity * specular.g, intensity * specular.b, 0)
    if (isSpot) Vector3.TransformNormalToRef(light.direction, world, axis).normalize()
    if (isSpot) this.put(LAMP_LINES.cone, column, axis.x, axis.y, axis.z, Math.cos(light.angle / 2))
    else this.put(LAMP_LINES.cone, column, 0, 0, 0, -2)

    const moved = listed
      ? Math.sqrt((x - listed.center[0]) ** 2 + (y - listed.center[1]) ** 2 + (z - listed.center[2]) ** 2)
      : 0
    if (listed && moved + range <= listed.radius && listed.radius < 1.5 * range) return
    const isPlaced = Number.isFinite(x + y + z)
    entry.listed = isPlaced ? { column, center: [x, y, z], radius: listed ? (1 + SLACK) * range : range } : undefined
    this.areListsStale ||= isPlaced || listed !== undefined
  }

  private put(line: number, column: number, x: number, y: number, z: number, w: number): void {
    const { floats } = this
    const { fround } = Math
    const at = line * LINE + 4 * column
    if (
      floats[at] === fround(x) &&
      floats[at + 1] === fround(y) &&
      floats[at + 2] === fround(z) &&
      floats[at + 3] === fround(w)
    )
      return
    put4(floats, at, x, y, z, w)
    this.staleLines = Math.max(this.staleLines, line + 1)
  }

  private list(): void {
    const { cellSize, lists } = listLamps([...this.entries.values()].flatMap(({ listed }) => listed ?? []))
    const lines = LAMP_LINES.lists + Math.ceil(lists.length / LINE)
    if (lines * LINE > this.floats.length) {
      const height = 2 ** Math.ceil(Math.log2(2 * lines))
      const grown = new Float32Array(height * LINE)
      grown.set(this.floats)
      this.texture?.dispose()
      this.texture = createList(this.scene, grown, [WIDTH, height])
      this.floats = grown
    }
    this.floats.set(lists, LAMP_LINES.lists * LINE)
    Object.assign(this, { cellSize, staleLines: lines, areListsStale: false })
  }
}
