import { Light } from '@babylonjs/core/Lights/light.js'
import { type Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../../babylon/cameras.js'
import { renewLight } from '../../babylon/internals.js'
import type { ProgramSource } from '../../gpu/programs.js'
import { languageOf } from '../../gpu/shaderLibrary.js'
import type { UniformTarget } from '../../gpu/uniformBlock.js'
import { areLampShadersReady } from '../../materials/lamps/lampPlugin.js'
import { withLamps } from '../../materials/lamps/lampPrograms.js'
import { type Lamps, sceneLampsOf } from '../../materials/lamps/sceneLamps.js'
import { LAMP_COLUMNS, lampUniforms, MAX_LAMPS, passLampUniforms } from '../../materials/lamps/uniforms.js'
import { snapshotOf, strengthOf } from '../../render/lights/lightSnapshot.js'
import { sceneLightsOf } from '../light/sceneLights.js'
import { LampReaders } from './lampReaders.js'
import { LampTable } from './lampTable.js'

/** With more lamps than the table holds, they are ranked anew after this many updates. */
const RANK_EVERY = 15
/** A lamp must matter this many times more than one in the table, to take its place. */
const HYSTERESIS = 1.3

/** What a CaveLight adds to the lamps. */
export type CaveBinding = Pick<Lamps, 'version' | 'isRock' | 'bind'>

/** Undefined until the shaders have arrived. Each call that gives them must be paired with a `release`. */
export function holdLamps(scene: Scene): SharedLamps | undefined {
  if (!areLampShadersReady(languageOf(scene.getEngine()))) return undefined
  const state = sceneLampsOf(scene)
  state.current ??= new SharedLamps(scene)
  return (state.current as SharedLamps).hold()
}

/** The lamps of all the worlds in a scene. */
export class SharedLamps implements Lamps {
  readonly table: LampTable
  readonly readers: LampReaders
  /** In order of arrival. The last one shows. */
  private readonly caves: CaveBinding[] = []
  private readonly scene: Scene
  private readonly lamps = new Set<Light>()
  private others = new Set<Light>()
  private holders = 0
  private updates = 0

  constructor(scene: Scene) {
    this.scene = scene
    this.table = new LampTable(scene)
    this.readers = new LampReaders(scene)
  }

  get hasCaveLight(): boolean {
    return this.caves.length > 0
  }

  get version(): number {
    return this.table.version + (this.caves.at(-1)?.version ?? 0)
  }

  isLamp(light: Light): boolean {
    return this.lamps.has(light)
  }

  strongestAt(center: Vector3, radius: number, count: number): Light[] {
    const reaching: { light: Light; strength: number }[] = []
    for (const { light, isLamp, position, range } of this.table.entries.values()) {
      if (!isLamp || Vector3.DistanceSquared(position, center) >= (range + radius) ** 2 || !light.isEnabled()) continue
      const snapshot = snapshotOf(light)
      // A flicker must not make two lamps trade places.
      const steady = sceneLightsOf(this.scene).entities.get(light)?.values.intensity ?? 0
      reaching.push({ light, strength: (strengthOf(snapshot, center, radius) * steady) / (light.intensity || 1) })
    }
    reaching.sort((a, b) => b.strength - a.strength)
    return reaching.slice(0, count).map(({ light }) => light)
  }

  isReadBy(mesh: AbstractMesh): boolean {
    return this.readers.has(mesh)
  }

  isRock(mesh: AbstractMesh): boolean {
    return this.caves.at(-1)?.isRock(mesh) ?? false
  }

  noteOn(light: Light): string | undefined {
    if (!this.lamps.has(light) || this.table.entries.has(light)) return undefined
    return `it is dark: ${this.lamps.size} point and spot lights are over the limit of ${MAX_LAMPS}, and it is among the weakest at the camera`
  }

  programFor(source: ProgramSource): ProgramSource {
    return withLamps(source, this.hasCaveLight)
  }

  bind(target: UniformTarget, lights: readonly Light[], worldFromEye?: Matrix): void {
    target.setTexture('lampTable', this.table.texture)
    lampUniforms.bind(target, {
      cellsPerUnit: 1 / this.table.cellSize,
      origin: this.scene.floatingOriginOffset.asArray(),
    })
    this.caves.at(-1)?.bind(target, lights, worldFromEye)
    if (!worldFromEye) return
    const own = lights.flatMap((light) => (this.lamps.has(light) ? (this.table.entries.get(light)?.column ?? []) : []))
    passLampUniforms.bind(target, { worldFromEye, ownLamps: [own[0] ?? -1, own[1] ?? -1] })
  }

  shows(cave: CaveBinding): boolean {
    return this.caves.at(-1) === cave
  }

  addCave(cave: CaveBinding): void {
    this.caves.push(cave)
    this.readers.refresh()
  }

  removeCave(cave: CaveBinding): void {
    this.caves.splice(this.caves.indexOf(cave), 1)
    if (this.holders > 0) this.readers.refresh()
  }

  update(): void {
    this.readers.update()
    const isDue = this.lamps.size > MAX_LAMPS && ++this.updates % RANK_EVERY === 0
    if (this.sortLights() || isDue) this.table.assign(this.strongestLamps(), this.others)
    this.table.update()
  }

  hold(): this {
    this.holders++
    return this
  }

  release(): void {
    if (--this.holders > 0) return
    sceneLampsOf(this.scene).current = undefined
    sceneLightsOf(this.scene).isMany = false
    for (const lamp of this.lamps) this.setLamp(lamp, false)
    this.readers.refresh()
    this.table.dispose()
  }

  /** Finds the lamps, and the other lights that need a rock map. Says whether either have changed. */
  private sortLights(): boolean {
    const { entities, standIns } = sceneLightsOf(this.scene)
    const others: Light[] = []
    let hasChanged = false
    for (const lamp of this.lamps) {
      if (entities.has(lamp) && canBeLamp(lamp)) continue
      this.setLamp(lamp, false)
      hasChanged = true
    }
    for (const light of this.scene.lights) {
      if (this.lamps.has(light) || !isLocal(light) || standIns.has(light)) continue
      if (entities.has(light) && canBeLamp(light)) {
        this.setLamp(light, true)
        hasChanged = true
      } else if (this.hasCaveLight && others.length < LAMP_COLUMNS - MAX_LAMPS) others.push(light)
    }
    if (others.length === this.others.size && others.every((light) => this.others.has(light))) return hasChanged
    this.others = new Set(others)
    return true
  }

  /** A lamp stays in the scene for the materials that cannot read the table, and leaves the lights of all others. */
  private setLamp(light: Light, isLamp: boolean): void {
    if (isLamp) {
      this.lamps.add(light)
      light.canAffectMesh = (mesh) => !this.readers.has(mesh) && Light.prototype.canAffectMesh.call(light, mesh)
    } else {
      this.lamps.delete(light)
      Reflect.deleteProperty(light, 'canAffectMesh')
    }
    if (!light.isDisposed()) renewLight(light)
  }

  private strongestLamps(): Set<Light> {
    if (this.lamps.size <= MAX_LAMPS) return this.lamps
    const eye = camerasOf(this.scene).at(0)?.getWorldMatrix().getTranslation() ?? Vector3.Zero()
    const ranked = Array.from(this.lamps, (light) => {
      const { brightness, position = eye, range } = snapshotOf(light)
      // Its brightness times the share of the view that its ball fills.
      const strength = light.isEnabled() ? brightness / (1 + Vector3.DistanceSquared(position, eye) / range ** 2) : 0
      return { light, strength: strength * (this.table.entries.has(light) ? HYSTERESIS : 1) }
    })
    ranked.sort((a, b) => b.strength - a.strength)
    return new Set(ranked.slice(0, MAX_LAMPS).map(({ light }) => light))
  }
}

function isLocal(light: Light): boolean {
  const type = light.getTypeID()
  return type === Light.LIGHTTYPEID_POINTLIGHT || type === Light.LIGHTTYPEID_SPOTLIGHT
}

/** The table lights all meshes alike, and holds no shadow map. */
function canBeLamp(light: Light): boolean {
  const { excludedMeshes, includedOnlyMeshes, excludeWithLayerMask, includeOnlyWithLayerMask } = light
  const isChoosy =
    excludedMeshes.length || includedOnlyMeshes.length || excludeWithLayerMask || includeOnlyWithLayerMask
  return !isChoosy && !light.getShadowGenerators()?.size
}
