import type { ClusteredLightContainer } from '@babylonjs/core/Lights/Clustered/clusteredLightContainer.js'
import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { smoothstep } from '../../core/scalar.js'
import type { Shading } from '../../core/shading.js'
import { type Lamps, sceneLampsOf } from '../../materials/lamps/sceneLamps.js'
import type { View } from '../view/view.js'
import type { ChosenLight, Lighting } from './lighting.js'
import { lightingOf } from './lighting.js'
import { snapshotOf, strengthOf } from './lightSnapshot.js'
import { LIGHT_TYPES, MAX_MEDIUM_LIGHTS } from './uniforms.js'

/** A fading light's share is rounded to this many levels, so that neighbouring media can be drawn together. */
const SHARE_LEVELS = 32
/** A self-shadow is cast by this many of the strongest lights. */
export const SELF_SHADOWED_LIGHTS = 2

/** The lights come in this order, and within each rank in that of their creation. */
const RANKS = { selfShadowed: 0, casting: 1, direct: 2, ambient: 3 }

/** A ball in the world, and the mesh whose lights may reach it. */
export interface LitPlace {
  readonly mesh: AbstractMesh
  readonly center: Vector3
  readonly radius: number
}

interface Candidate extends ChosenLight {
  share: number
  strength: number
  rank: number
  readonly usualRank: number
}

/** Chooses the lights of each medium in a view. Media that get the same lights get the same object, and can share a draw. */
export class LightChooser {
  private readonly scene: Scene
  private readonly view: View
  private readonly lamps?: Lamps
  private readonly room: number
  private readonly candidates = new Map<Light, Candidate[]>()
  private readonly known = new Map<string, Lighting>()
  private readonly chosen: Candidate[] = []

  constructor(scene: Scene, view: View, mostLights = MAX_MEDIUM_LIGHTS) {
    this.scene = scene
    this.view = view
    this.lamps = sceneLampsOf(scene).current
    this.room = mostLights - Number(Boolean(scene.environmentTexture?.sphericalPolynomial))
  }

  /** The lights that matter most to a place. A medium that is not shaded gets only the fog. */
  choose(place: LitPlace, { shading, selfShadow, scattering, pbr }: Readonly<Shading>): Lighting {
    const { scene, view, chosen } = this
    const isShaded = shading === 'phong' && view.kind !== 'shadow'
    const isSelfShadowed = selfShadow > 0 || Boolean(scattering)
    chosen.length = 0
    if (isShaded && scene.lightsEnabled) {
      // The shader reads the lamps from their table, but a self-shadow needs its lights one by one.
      const lamps = isSelfShadowed
        ? this.lamps?.strongestAt(place.center, place.radius, SELF_SHADOWED_LIGHTS)
        : undefined
      this.gather(place, lamps ? [...place.mesh.lightSources, ...lamps] : place.mesh.lightSources)
      this.keepStrongest()
      this.order(isSelfShadowed ? SELF_SHADOWED_LIGHTS : 0)
    }
    const space = isShaded ? (pbr ? 'linear' : 'gamma') : undefined
    let key = space ?? ''
    for (const { snapshot, share } of chosen) key += ` ${snapshot.light.uniqueId * 64 + share * SHARE_LEVELS}`
    const lighting = this.known.get(key) ?? lightingOf(scene, view, chosen, space)
    this.known.set(key, lighting)
    return lighting
  }

  /** The lights that matter most to any of several places. Those that cast shadows come first, and the ambient ones last. */
  chooseForAll(places: readonly LitPlace[]): readonly ChosenLight[] {
    const strengths = new Map<Candidate, number>()
    for (const place of this.scene.lightsEnabled ? places : []) {
      this.gather(place, place.mesh.lightSources)
      for (const each of this.chosen.splice(0)) strengths.set(each, Math.max(each.strength, strengths.get(each) ?? 0))
    }
    for (const [candidate, strength] of strengths) this.chosen.push(Object.assign(candidate, { strength }))
    this.keepStrongest()
    this.order(0)
    return this.chosen.splice(0)
  }

  private gather({ center, radius }: LitPlace, lights: readonly Light[]): void {
    for (const light of lights) {
      for (const candidate of this.candidatesOf(light)) {
        candidate.strength = strengthOf(candidate.snapshot, center, radius)
        candidate.share = 1
        if (candidate.strength > 0) this.chosen.push(candidate)
      }
    }
  }

  /** The strongest comes first. */
  private keepStrongest(): void {
    const { chosen, room } = this
    sortInPlace(chosen, (a, b) => b.strength - a.strength)
    if (chosen.length <= room) return
    // A light fades as it nears the strongest of those that are left out, so that trading places shows no jump.
    const [strongest, runnerUp] = [chosen[0].strength, chosen[room].strength]
    chosen.length = room
    for (const each of strongest > runnerUp ? chosen : []) {
      const share = smoothstep(runnerUp, Math.min(1.3 * runnerUp, strongest), each.strength)
      each.share = Math.round(share * SHARE_LEVELS) / SHARE_LEVELS
    }
  }

  private order(selfShadowed: number): void {
    let left = selfShadowed
    for (const each of this.chosen)
      each.rank = each.usualRank !== RANKS.ambient && left-- > 0 ? RANKS.selfShadowed : each.usualRank
    sortInPlace(this.chosen, (a, b) => a.rank - b.rank || a.snapshot.light.uniqueId - b.snapshot.light.uniqueId)
  }

  /** A clustered container stands for all its lights. */
  private candidatesOf(source: Light): Candidate[] {
    const known = this.candidates.get(source)
    if (known) return known
    const lights = (source as ClusteredLightContainer).lights?.filter((each) => each.isEnabled()) ?? [source]
    const candidates = lights
      .filter((light) => light.getTypeID() <= LIGHT_TYPES.hemispheric)
      .map((light) => {
        const casts = light.shadowEnabled && Boolean(light.getShadowGenerators()?.size)
        const rank =
          light.getTypeID() === LIGHT_TYPES.hemispheric ? RANKS.ambient : casts ? RANKS.casting : RANKS.direct
        return { snapshot: snapshotOf(light), share: 1, strength: 0, rank, usualRank: rank }
      })
    this.candidates.set(source, candidates)
    return candidates
  }
}

/** An insertion sort: for a few items it takes a fraction of the time of `Array.sort`. */
function sortInPlace<T>(items: T[], compare: (a: T, b: T) => number): void {
  for (let i = 1; i < items.length; i++) {
    const item = items[i]
    let k = i
    for (; k > 0 && compare(items[k - 1], item) > 0; k--) items[k] = items[k - 1]
    items[k] = item
  }
}
