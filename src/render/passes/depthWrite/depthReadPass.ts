import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { ShadowGenerator } from '@babylonjs/core/Lights/Shadows/shadowGenerator.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import type { DepthRenderer } from '@babylonjs/core/Rendering/depthRenderer.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { contentOf, depthRendererOf } from '../../../babylon/internals.js'
import { copyFace, generatorOf, withPlainDepths } from '../../../babylon/shadowMaps.js'
import { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { drawInto, withState } from '../../../gpu/drawState.js'
import { type ProgramSource, Programs } from '../../../gpu/programs.js'
import { rectOf } from '../../../gpu/rect.js'
import type { View } from '../../view/view.js'
import fragmentShader from './depthRead.glsl'
import { type DepthStorage, depthMapStorage, shadowMapStorage } from './depthStorage.js'
import { DEPTH_METRICS, depthReadUniforms } from './uniforms.js'

const DEPTH_READ: ProgramSource = { fragment: [fragmentShader] }
const NOTHING = new Color4(0, 0, 0, 0)
const { TEXTURETYPE_HALF_FLOAT, TEXTURETYPE_FLOAT, TEXTUREFORMAT_RGBA } = Constants

/** Takes a view's depth from a map that Babylon has just drawn, which saves drawing its meshes again. */
export class DepthReadPass {
  /** Holds one face of a cube of shadow maps at a time. */
  readonly face: AtlasTarget
  private readonly scene: Scene
  private readonly programs: Programs

  constructor(scene: Scene) {
    this.scene = scene
    this.programs = new Programs(scene.getEngine())
    this.face = new AtlasTarget(scene.getEngine(), ['rgba16'])
  }

  /** Starts compiling its shader if the scene has any such map, and says whether that is done. */
  isReady(): boolean {
    const { lights, cameras } = this.scene
    const isNeeded =
      lights.some((light) => light.getShadowGenerators()?.size) ||
      cameras.some((each) => depthRendererOf(this.scene, each))
    this.programs.requireCompilable()
    return !isNeeded || this.programs.compile([DEPTH_READ])
  }

  /** Fills `target` for a view, and returns true, if there is a map that it can read. */
  render(view: View, target: RenderTargetTexture): boolean {
    const generator = view.kind === 'shadow' && generatorOf(this.scene, view.owner)
    if (generator) return this.readShadowMap(view, generator, target)
    const renderer = view.kind === 'camera' && depthRendererOf(this.scene, view.owner)
    if (!renderer || !this.showsView(renderer, view) || !this.programs.compile([DEPTH_READ])) return false
    this.draw(view, target, depthMapStorage(view, renderer), renderer.clearColor.r, (effect) =>
      effect.setTexture('storedDepths', renderer.getDepthMap()),
    )
    return true
  }

  dispose(): void {
    this.face.release()
    this.programs.dispose()
  }

  private readShadowMap(view: View, generator: ShadowGenerator, target: RenderTargetTexture): boolean {
    const map = view.owner as RenderTargetTexture
    // The steps of a coarser map would show as acne.
    if (generator.mapSize < view.width || map.is2DArray || map.samples > 1 || !this.programs.compile([DEPTH_READ]))
      return false
    const storage = shadowMapStorage(view, generator)
    if (map.isCube) {
      const isPlain = map.textureType === TEXTURETYPE_HALF_FLOAT && map.textureFormat === TEXTUREFORMAT_RGBA
      if (!isPlain || storage.exponent > 0) return false
      const [copy] = this.face.reserve(storage.size).textures
      copyFace(map, view.pass, copy)
      this.draw(view, target, storage, 1, (effect) => effect.setTexture('storedDepths', copy))
      return true
    }
    if (!map.depthStencilTexture) return false
    // Only the filters that compare with the depth buffer put their bias in it.
    const offset =
      generator.usePercentageCloserFiltering || generator.useContactHardeningShadow ? storage.bufferBias : 0
    const buffer = { ...storage, metric: DEPTH_METRICS.projected, scale: 1, offset }
    const empty = this.scene.getEngine().useReverseDepthBuffer ? 0 : 1
    withPlainDepths(map, () =>
      this.draw(view, target, buffer, empty, (effect) => effect.setDepthStencilTexture('storedDepths', map)),
    )
    return true
  }

  /** Whether a depth map holds this frame's opaque meshes, all and only those, pixel for pixel and precisely enough. */
  private showsView(renderer: DepthRenderer, view: View): boolean {
    const { scene } = this
    const map = renderer.getDepthMap()
    const { width, height } = map.getSize()
    const { data, length } = scene.getActiveMeshes()
    return (
      renderer.enabled &&
      scene.renderTargetsEnabled &&
      !(renderer.forceDepthWriteTransparentMeshes || map.renderList || map.getCustomRenderList) &&
      map.refreshRate === 1 &&
      // With several cameras, each map is drawn of the first one's meshes.
      (scene.activeCameras?.length ?? 0) <= 1 &&
      width === view.width &&
      height === view.height &&
      (map.textureType === TEXTURETYPE_FLOAT || (!renderer.isPacked && contentOf(renderer) !== 'buffer')) &&
      data.every((mesh, i) => i >= length || mesh.renderingGroupId === data[0].renderingGroupId)
    )
  }

  /** `empty` is what the map holds where it has no mesh. */
  private draw(
    view: View,
    target: RenderTargetTexture,
    storage: DepthStorage,
    empty: number,
    bind: (effect: Effect) => void,
  ): void {
    const engine = this.scene.getEngine()
    drawInto(engine, target.renderTarget, () => {
      engine.setDepthWrite(true)
      engine.clear(NOTHING, true, true, false)
      withState(engine, { depthTest: Constants.ALWAYS }, () =>
        this.programs.draw(DEPTH_READ, rectOf(view), (effect) => {
          view.bind(effect)
          bind(effect)
          const texelsPerPixel = storage.size.width / view.width
          depthReadUniforms.bind(effect, { ...storage, empty, texelsPerPixel, depthProjection: view.depthProjection() })
        }),
      )
    })
  }
}
