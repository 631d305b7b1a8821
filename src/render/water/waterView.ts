import { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type CameraPass, cameraPassOf, isHiddenFromCamera } from '../../babylon/cameraPass.js'
import { ScreenCopy } from '../../babylon/screenCopy.js'
import type { Color } from '../../core/schema.js'
import { fogHeightsOf } from '../../materials/fog/sceneFog.js'
import { waterUniforms } from '../../materials/water/uniforms.js'
import { pixelsOf, resumerOf } from '../hooks/boundView.js'
import { canOcclude, MeshDepthPass } from '../passes/meshDepthPass.js'

/** The pool that a camera is in. */
export interface Immersion {
  readonly isLava: boolean
  /** In linear light. */
  readonly color: Color
  readonly clarity: number
  readonly ripples: number
  /** The height of its surface in the world. */
  readonly level: number
}

/** What water refracts and reflects: the colours and the depths of a camera's pass, as they are before any water. */
export class WaterView {
  private readonly scene: Scene
  private readonly colors: ScreenCopy
  private readonly depths?: MeshDepthPass
  private readonly tried = new WeakSet<CameraPass>()
  private captured?: WeakRef<CameraPass>

  constructor(scene: Scene) {
    const engine = scene.getEngine()
    this.scene = scene
    this.colors = new ScreenCopy(engine)
    this.depths = engine.getCaps().textureFloatRender ? new MeshDepthPass(scene) : undefined
  }

  get bytes(): number {
    return this.colors.bytes + (this.depths?.bytes ?? 0)
  }

  isReady(): boolean {
    return this.depths?.isReadyFor(this.scene.meshes.filter(isOpaque)) ?? true
  }

  /** Takes them, once in each pass. Where that cannot be done, water is blended by the depth of its bed instead. */
  capture(pass: CameraPass): void {
    const { scene, depths } = this
    if (this.tried.has(pass)) return
    this.tried.add(pass)
    const camera = scene.activeCamera as Camera
    if (!depths || pass.isMultiview || camera.mode === Camera.ORTHOGRAPHIC_CAMERA) return
    const engine = scene.getEngine()
    const [resume, { size }, alphaMode] = [resumerOf(scene), viewportOf(scene), engine.getAlphaMode()]
    const occluders = pass.meshes.filter((mesh) => isOpaque(mesh) && !isHiddenFromCamera(mesh))
    if (!this.colors.take()) return
    engine.setAlphaMode(0)
    depths.reserve(size)
    depths.render(occluders, size, false)
    resume()
    engine.setAlphaMode(Math.max(alphaMode, 0))
    this.captured = new WeakRef(pass)
  }

  bindTextures(buffer: UniformBuffer): void {
    buffer.setTexture('waterColors', this.colors.texture)
    buffer.setTexture('waterDepths', this.depths?.texture ?? this.colors.texture)
  }

  bindUniforms(buffer: UniformBuffer, seconds: number, immersion?: Immersion): void {
    const { scene } = this
    const pass = cameraPassOf(scene)
    const view = scene.getViewMatrix()
    // A mirror draws from another place than the camera's.
    const eye = pass ? (scene.activeCamera as Camera).globalPosition : Matrix.Invert(view).getTranslation()
    const turn = view.clone().setTranslation(Vector3.ZeroReadOnly)
    const forward = scene.useRightHandedSystem ? -1 : 1
    const { x, y, width, height, size } = viewportOf(scene)
    const { isLava = false, color = [1, 1, 1], clarity = 1, ripples = 0, level = eye.y } = immersion ?? {}
    waterUniforms.bind(buffer, {
      ...{ seconds, isLava, ripples },
      clipFromOffset: turn.multiply(scene.getProjectionMatrix()),
      eye: eye.subtract(scene.floatingOriginOffset).asArray(),
      eyeInWorld: eye.asArray(),
      ahead: [forward * view.m[2], forward * view.m[6], forward * view.m[10]],
      hasScreen: pass !== undefined && pass === this.captured?.deref(),
      colorRect: this.colors.isFlipped ? [width, -height, x, 1 - y] : [width, height, x, y],
      depthSize: [size.width, size.height],
      fogsInGamma: fogHeightsOf(scene) !== undefined,
      isSubmerged: immersion !== undefined,
      level: level - eye.y,
      tint: [...color, clarity],
    })
  }

  dispose(): void {
    this.colors.dispose()
    this.depths?.dispose()
  }
}

function isOpaque(mesh: AbstractMesh): boolean {
  return canOcclude(mesh) && !mesh.material?.needAlphaBlendingForMesh(mesh)
}

/** The share of the bound target that is being drawn, and its size in pixels. */
function viewportOf(
  scene: Scene,
): Record<'x' | 'y' | 'width' | 'height', number> & { size: ReturnType<typeof pixelsOf> } {
  const engine = scene.getEngine()
  const { x = 0, y = 0, width = 1, height = 1 } = engine.currentViewport ?? {}
  const size = pixelsOf({ width, height }, { width: engine.getRenderWidth(), height: engine.getRenderHeight() })
  return { x, y, width, height, size }
}
