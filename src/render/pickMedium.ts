import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { Ray } from '@babylonjs/core/Culling/ray.core.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { unionOf } from '../gpu/rect.js'
import { pixelsOf } from './hooks/boundView.js'
import type { MediumProxy } from './media/mediumProxy.js'
import type { Renderer } from './renderer.js'
import { layOutTiles, type Sampling, type Tile } from './view/tiles.js'
import { View } from './view/view.js'

/** The pixel, and the neighbours that give its normal. */
const PATCH = { width: 3, height: 3 }
/** A medium counts where it hides, or shines with, at least this share of the pixel. */
const FAINTEST = 0.1

export interface PickRequest {
  readonly camera: Camera
  readonly ray: Ray
  readonly proxies: readonly MediumProxy[]
  readonly occluders: readonly AbstractMesh[]
}

export interface MediumHit {
  readonly entity: number
  readonly point: Vector3
  readonly normal: Vector3
}

/** Marches a few pixels round a camera's ray, and reads back where it meets the nearest medium. */
export async function pickMedium(
  { marcher, pipeline }: Renderer,
  request: PickRequest,
): Promise<MediumHit | undefined> {
  const { camera, ray, proxies, occluders } = request
  const scene = camera.getScene()
  const view = patchViewOf(camera, ray)
  const visible = marcher.findVisible(
    view,
    proxies.map(({ mesh }) => mesh),
  )
  const samplings = visible.map(
    ({ medium }): Sampling => ({
      step: medium.cost.fullStep,
      coarsening: 1,
      spacing: [1, 1],
      usesHull: medium.hull !== undefined,
    }),
  )
  const layout = layOutTiles(view, visible, samplings, {
    maxSide: scene.getEngine().getCaps().maxTextureSize,
    frameIndex: 0,
  })
  const region = unionOf(visible.map(({ footprint }) => footprint))
  const result = visible.length > 0 && pipeline.run(view, layout, { occluders, region, frameIndex: 0, heatScale: 0 })
  scene.setTransformMatrix(camera.getViewMatrix(), camera.getProjectionMatrix())
  if (!result) return undefined
  const read = (texture: BaseTexture): Promise<Float32Array> =>
    texture.readPixels(0, 0, null, true, false, 0, 0, layout.width, layout.height) as Promise<Float32Array>
  const [colors, depths] = await Promise.all([result.marched.colors, result.marched.depths].map(read))

  function eyePointAt({ footprint, texels }: Tile, x: number, y: number): Vector3 | undefined {
    const [across, up] = [x - footprint.x, y - footprint.y]
    if (across < 0 || up < 0 || across >= texels.width || up >= texels.height) return undefined
    const at = 4 * ((texels.y + up) * layout.width + texels.x + across)
    if (!(Math.max(...colors.subarray(at, at + 4)) >= FAINTEST)) return undefined
    const [{ m }, depth] = [view.clipFromEye, depths[at]]
    const partOf = (pixel: number, axis: number): number =>
      (((2 * (pixel - 1)) / 3) * (m[11] * depth + m[15]) - m[8 + axis] * depth - m[12 + axis]) / m[5 * axis]
    return new Vector3(partOf(x, 0), partOf(y, 1), depth)
  }

  const [tile] = layout.tiles
    .filter((each) => eyePointAt(each, 1, 1))
    .sort((a, b) => (eyePointAt(a, 1, 1) as Vector3).z - (eyePointAt(b, 1, 1) as Vector3).z)
  const center = tile && eyePointAt(tile, 1, 1)
  if (!center) return undefined
  // Of two neighbours, the nearer one is likelier to lie on the same surface.
  const [across, up] = [0, 1].map((y) =>
    [-1, 1]
      .flatMap((side) => eyePointAt(tile, 1 + side * (1 - y), 1 + side * y)?.subtract(center) ?? [])
      .sort((a, b) => a.length() - b.length())
      .at(0),
  )
  const slant = tile.medium.isosurface && across && up && across.cross(up)
  return {
    entity: tile.proxy.entity,
    point: Vector3.TransformCoordinates(center, view.worldFromEye),
    normal: slant ? Vector3.TransformNormal(slant, view.worldFromEye).normalize() : ray.direction.negate(),
  }
}

/** Sets the scene up to draw the pixels round a ray, at the size that they have for the camera. */
function patchViewOf(camera: Camera, ray: Ray): View {
  const [scene, engine] = [camera.getScene(), camera.getEngine()]
  const [eyeFromWorld, projection] = [camera.getViewMatrix(), camera.getProjectionMatrix(true)]
  const whole = pixelsOf(camera.viewport, { width: engine.getRenderWidth(true), height: engine.getRenderHeight(true) })
  const { x, y } = Vector3.TransformCoordinates(ray.origin.add(ray.direction), eyeFromWorld.multiply(projection))
  const crop = Matrix.Translation(-x, -y, 0).multiply(
    Matrix.Scaling(whole.width / PATCH.width, whole.height / PATCH.height, 1),
  )
  scene.setTransformMatrix(eyeFromWorld, projection.multiply(crop))
  return new View(scene, { kind: 'target', owner: {}, pass: 0 }, PATCH)
}
