import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { Light } from '@babylonjs/core/Lights/light.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { entryOf } from '../../../core/collections.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { withState } from '../../../gpu/drawState.js'
import type { ProgramSource, Programs } from '../../../gpu/programs.js'
import { rectOf } from '../../../gpu/rect.js'
import { bindTextures } from '../../../gpu/textures.js'
import { pastGridUniforms } from '../../../materials/froxel/uniforms.js'
import type { ShadowAtlas } from '../../lights/shadowAtlas.js'
import type { View } from '../../view/view.js'
import type { FroxelGrid } from './froxelGrid.js'
import { fogHistoryUniforms } from './uniforms.js'
import visibilityShader from './visibility.glsl'

/** Keeping more would leave trails behind the shadows of moving things. */
const MOST_KEPT = 0.8
const JITTER_PERIOD = 1024

interface Frame {
  readonly view: View
  readonly grid: FroxelGrid
  readonly lights: readonly Light[]
}

/** The two targets that a camera's frames take turns with. */
interface History {
  readonly targets: AtlasTarget[]
  last?: Frame & { readonly texture: BaseTexture }
  /** The frames that have been blended so far. */
  count: number
  isUsed: boolean
}

/** Finds how much of each light reaches each froxel, and blends that with the last frame's. */
export class FogShadowPass {
  static readonly source: ProgramSource = { fragment: [visibilityShader] }
  private readonly engine: AbstractEngine
  private readonly programs: Programs
  private readonly shadows: ShadowAtlas
  private readonly histories = new Map<object, History>()

  constructor(engine: AbstractEngine, programs: Programs, shadows: ShadowAtlas) {
    this.engine = engine
    this.programs = programs
    this.shadows = shadows
  }

  get bytes(): number {
    return [...this.histories.values()].flatMap(({ targets }) => targets).reduce((sum, { bytes }) => sum + bytes, 0)
  }

  /** `bind` sets what all the grid's passes share. Mirrors and probes share one pair of targets, and keep nothing. */
  render(frame: Frame, frameIndex: number, bind: (effect: Effect) => void): BaseTexture {
    const { engine, shadows } = this
    const { view, grid, lights } = frame
    const history = entryOf(this.histories, frameIndex > 0 ? view.owner : this, (): History => {
      return { targets: [0, 1].map(() => new AtlasTarget(engine, ['rgba16'])), count: 0, isUsed: true }
    })
    const [target, other] = frameIndex > 0 ? history.targets.reverse() : history.targets
    const [[pastVisibilities], [shadowAtlas], otherSize] = [other.textures, shadows.target.textures, other.size]
    const { last } = history
    const isKept = last?.texture === pastVisibilities && lights.every((light, i) => light === last.lights[i])
    const past = isKept ? last : frame
    history.count = isKept ? history.count + 1 : 0
    target.drawInto(grid.atlas, () =>
      withState(engine, {}, () =>
        this.programs.draw(FogShadowPass.source, rectOf(grid.atlas), (effect) => {
          bind(effect)
          bindTextures(effect, { pastVisibilities, shadowAtlas })
          shadows.bind(effect, view, lights, 0)
          pastGridUniforms.bind(effect, past.grid.uniformsIn(otherSize))
          fogHistoryUniforms.bind(effect, {
            ...past.grid.planesFrom(view.worldFromEye, past.view),
            weight: Math.min(history.count / (history.count + 1), MOST_KEPT),
            count: history.count % JITTER_PERIOD,
          })
        }),
      ),
    )
    const [texture] = target.textures
    Object.assign(history, { last: { ...frame, texture }, isUsed: true })
    return texture
  }

  /** Frees the targets of the cameras that drew no shadowed fog in this frame. */
  endFrame(): void {
    for (const [owner, history] of this.histories) {
      if (!history.isUsed) this.forget(owner)
      history.isUsed = false
    }
  }

  release(): void {
    for (const owner of this.histories.keys()) this.forget(owner)
  }

  private forget(owner: object): void {
    for (const target of this.histories.get(owner)?.targets ?? []) target.release()
    this.histories.delete(owner)
  }
}
