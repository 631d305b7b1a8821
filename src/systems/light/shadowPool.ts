import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../../babylon/cameras.js'
import { perScene } from '../../babylon/sceneState.js'
import { clamp } from '../../core/scalar.js'
import type { WorldClock } from '../../ecs/clock.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { EntityLight } from './entityLight.js'
import { MOST_SHADOW_MAPS, planarShadowsOf } from './shadowLimits.js'
import { beforeShadowMaps } from './shadowTiming.js'
import { StandIn } from './standIn.js'

const FADE_SECONDS = 1 / 3
/** How often the lights are ranked. */
const RANKING_SECONDS = 0.1
/** A light must matter this many times more than one that has a map, to take it. */
const HYSTERESIS = 1.3
/** What is left of a light's importance when all that it reaches is behind the camera. */
const BEHIND = 0.1
/** The spot and directional shadows that terrain with every material feature has inter-stage variables for on WebGPU. */
const MOST_PLANAR = 3

/** The lights of one type that ask for shadows, and their stand-ins. */
interface Group {
  readonly askers: Set<EntityLight>
  readonly life: AbortController
  standIns?: StandIn[]
  /** The askers that should have a stand-in, the most important first. */
  chosen: EntityLight[]
}

/** Shares a few shadow maps among any number of point and spot lights, in all the worlds of a scene. */
class ShadowPool {
  private readonly groups = new Map<string, Group>()
  private sinceRanking = 0

  /** Has a light ask for a map until `life` aborts. */
  add(asker: EntityLight, life: AbortSignal): void {
    const { type } = asker.values
    const group: Group = this.groups.get(type) ?? { askers: new Set(), life: new AbortController(), chosen: [] }
    this.groups.set(type, group)
    group.askers.add(asker)
    onAbort(life, () => {
      group.askers.delete(asker)
      group.chosen = group.chosen.filter((other) => other !== asker)
      group.standIns?.find(({ holder }) => holder === asker)?.release()
    })
  }

  /** Hands the maps over, and fades those of the world that has this clock. With 0 seconds the fades are finished at once. */
  update(scene: Scene, clock: WorldClock, seconds: number): void {
    this.sinceRanking += seconds
    const isDue = seconds === 0 || this.sinceRanking >= RANKING_SECONDS
    if (isDue) this.sinceRanking = 0
    this.sweep()
    for (const [type, group] of this.groups) {
      const isNew = !group.standIns
      group.standIns ??= this.createStandIns(scene, type, group)
      if (isDue || isNew) rank(group, group.standIns, camerasOf(scene))
      const step = seconds === 0 || isNew ? 1 : seconds / FADE_SECONDS
      for (const standIn of group.standIns) fadeOut(standIn, group, clock, step)
      for (const standIn of group.standIns) fadeIn(standIn, group, clock, step)
    }
  }

  /** Frees the stand-ins that no light asks for. It waits for an update, so that replacing every light changes no shader. */
  sweep(): void {
    for (const [type, { askers, life }] of this.groups) {
      if (askers.size > 0) continue
      this.groups.delete(type)
      life.abort()
    }
  }

  /** Their number is compiled into shaders, so all are made at once, and at least one place is left for the other type. */
  private createStandIns(scene: Scene, type: string, { askers, life }: Group): StandIn[] {
    const other = this.groups.get(type === 'spot' ? 'point' : 'spot')
    const forSpots = (): number => Math.max(MOST_PLANAR - Math.max(planarShadowsOf(scene), 1), 0)
    const taken = other?.standIns?.length ?? (other && type === 'point' ? forSpots() : 0)
    const count = Math.min(MOST_SHADOW_MAPS - Math.max(taken, 1), type === 'spot' ? forSpots() : MOST_SHADOW_MAPS)
    const [model] = askers
    const standIns = Array.from({ length: count }, () => new StandIn(scene, model, life.signal))
    const place = (): void => {
      for (const standIn of standIns) standIn.place()
    }
    beforeShadowMaps(scene, life.signal, place, true)
    return standIns
  }
}

export const shadowPoolOf = /* @__PURE__ */ perScene('shadow pool', () => new ShadowPool())

function fadeOut(standIn: StandIn, { chosen }: Group, clock: WorldClock, step: number): void {
  const { holder } = standIn
  if (!holder) return
  if (holder.clock === clock && !chosen.includes(holder)) standIn.share -= step
  if (standIn.share < 1e-6 || !holder.isEnabled) standIn.release()
}

function fadeIn(standIn: StandIn, { chosen, standIns = [] }: Group, clock: WorldClock, step: number): void {
  standIn.holder ??= chosen.find(
    (asker) => asker.clock === clock && asker.isEnabled && !standIns.some(({ holder }) => holder === asker),
  )
  const { holder } = standIn
  if (holder?.clock !== clock) return
  if (chosen.includes(holder)) standIn.share = clamp(standIn.share + step, 0, 1)
  standIn.update()
}

function rank(group: Group, standIns: readonly StandIn[], cameras: readonly Camera[]): void {
  const viewers = cameras.map((camera) => {
    const worldFromEye = camera.getWorldMatrix()
    const ahead = Vector3.Forward(camera.getScene().useRightHandedSystem)
    return { eye: worldFromEye.getTranslation(), ahead: Vector3.TransformNormal(ahead, worldFromEye).normalize() }
  })
  const best: { asker: EntityLight; importance: number }[] = []
  for (const asker of group.askers) {
    const importance = importanceOf(asker, viewers) * (group.chosen.includes(asker) ? HYSTERESIS : 1)
    let place = best.length
    while (place > 0 && best[place - 1].importance < importance) place--
    if (!(importance > 0) || place >= standIns.length) continue
    best.splice(place, 0, { asker, importance })
    best.length = Math.min(best.length, standIns.length)
  }
  group.chosen = best.map(({ asker }) => asker)
}

const offset = /* @__PURE__ */ new Vector3()

/** A light's brightness, times roughly the share of the view that it lights. Flicker is left out. */
function importanceOf(asker: EntityLight, viewers: readonly { eye: Vector3; ahead: Vector3 }[]): number {
  if (!asker.isEnabled) return 0
  const { intensity, color, range } = asker.values
  const worldFromNode = asker.node.computeWorldMatrix()
  let coverage = viewers.length > 0 ? 0 : 1
  for (const { eye, ahead } of viewers) {
    worldFromNode.getTranslationToRef(offset).subtractInPlace(eye)
    const inView = Vector3.Dot(offset, ahead) < -range ? BEHIND : 1
    coverage = Math.max(coverage, inView / (1 + offset.lengthSquared() / (range / 4) ** 2))
  }
  return intensity * Math.max(color[0], color[1], color[2]) * coverage
}
