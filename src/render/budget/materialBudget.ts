import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { clamp } from '../../core/scalar.js'
import { coverageOf, type DetailBudget } from '../../gpu/detailBudget.js'
import { medium } from '../../presets/budgets.js'
import type { Budget } from './budget.js'
import { FrameTimer } from './frameTimer.js'

/** Below this share a material would lose its look, and what is left of its cost is small beside its lighting's. */
const LEAST_SHARE = 0.25
/** The most that the share changes in a frame, so that detail fades and does not pop. */
const FASTEST_CHANGE = 0.08

/**
 * Gives materials the share of their detail that fits the limit in force. The limit applies to materials and to media
 * apart, so neither takes from the other, and the timer steers by whichever takes more.
 */
export class MaterialBudget implements DetailBudget {
  readonly timer: FrameTimer
  /** What materials would have taken in the last frame at full detail. */
  demand = 0
  private readonly scene: Scene
  private eased = 1
  /** Over this frame's draws: the samples per pixel of the screen, and the most that a pixel of any mesh takes. */
  private sum = 0
  private most = 0

  constructor(scene: Scene, budget: Budget) {
    this.scene = scene
    const demandOf = (): number => this.demand
    this.timer = new (class extends FrameTimer {
      override endFrame(marched: number): void {
        super.endFrame(Math.max(marched, Math.min(demandOf(), this.limit)))
      }
    })(scene, budget)
  }

  get isUnlimited(): boolean {
    return this.timer.limit === Number.POSITIVE_INFINITY
  }

  get share(): number {
    return this.isUnlimited ? 1 : this.eased
  }

  charge(mesh: AbstractMesh, samplesPerPixel: number): void {
    // Instances may be anywhere, so they count as the whole screen.
    this.sum +=
      samplesPerPixel * (mesh.hasInstances || mesh.hasThinInstances ? 1 : coverageOf(mesh, this.scene.activeCamera))
    this.most = Math.max(this.most, samplesPerPixel)
  }

  endFrame(): void {
    const engine = this.scene.getEngine()
    const pixels = engine.getRenderWidth(true) * engine.getRenderHeight(true)
    // The default budget gives full detail on a screen of any size.
    this.demand = Math.min(pixels * Math.min(this.sum, this.most), medium.samplesPerFrame)
    this.sum = this.most = 0
    const wanted = clamp(this.timer.limit / this.demand, LEAST_SHARE, 1)
    this.eased = clamp(wanted, this.share - FASTEST_CHANGE, this.share + FASTEST_CHANGE)
  }
}
