import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Body } from '../../core/hypertexture/body.js'
import type { MeshField } from '../../core/hypertexture/meshField.js'
import { sampleSplats } from '../../core/hypertexture/splatBody.js'
import { FieldError, type Vec3 } from '../../core/schema.js'
import { scaled } from '../../core/vector.js'
import { until } from '../../ecs/lifetime.js'
import type { Shared } from '../../ecs/shared.js'
import type { Surface } from '../../ecs/surfaces.js'
import { ColorTexture } from '../../render/media/colorTexture.js'
import { analyticBody, type CarvableBody, SampledBody } from '../../render/media/hypertexture/bodies.js'
import { Skin } from '../../render/media/hypertexture/skin.js'
import type { Context } from '../context.js'
import { shapeKeyOf, trianglesOf } from '../model/triangles.js'
import { Joints } from './joints.js'
import { colorKeyOf, colorsOf } from './surfaceColors.js'

/** Samples across the game's own splats, which are sampled anew whenever they move. */
const LIVE_SPLAT_RESOLUTION = 32

export interface BodyCaches {
  readonly fields: Shared<string, Promise<SampledBody<MeshField>>>
  readonly colors: Shared<string, Promise<ColorTexture>>
}

/** A hypertexture's body, in its place. */
export interface PlacedBody {
  readonly body: CarvableBody
  readonly root: TransformNode
  readonly rootFromUnit: Matrix
  /** The surface that it replaces, if it is made from a model. */
  readonly surface?: Surface
  readonly colors?: ColorTexture
  readonly skin?: Skin
}

export function isMadeFromModel(body: Body): boolean {
  return body.type === 'model' || (body.type === 'splats' && body.splats === null)
}

/** A body that needs no model. For one that would, it is a ball. */
export function ownBody(
  { scene, nodes }: Context,
  eid: number,
  body: Body,
  swell: number,
  life: AbortSignal,
): PlacedBody {
  const root = nodes.hold(eid, life)
  if (body.type === 'splats' && body.splats) {
    return {
      root,
      rootFromUnit: Matrix.Identity(),
      body: until(life, new SampledBody(scene, sampleSplats(body.splats, LIVE_SPLAT_RESOLUTION, swell))),
    }
  }
  const radius = body.type === 'sphere' ? body.radius : 0.5
  const half: Vec3 =
    body.type === 'box' ? scaled(body.size, 0.5) : body.type === 'ellipsoid' ? body.radii : [radius, radius, radius]
  const side = 2 * Math.max(...half)
  return {
    root,
    rootFromUnit: Matrix.Scaling(side, side, side),
    body: analyticBody(scaled(half, 1 / side), body.type === 'box'),
  }
}

/** Bakes a model in a worker, unless another entity has the same one. */
export async function modelBody(
  context: Context,
  caches: BodyCaches,
  surface: Surface,
  body: Body,
  isPainted: boolean,
  signal: AbortSignal,
): Promise<PlacedBody> {
  const { scene, pool, clock } = context
  const instanced = surface.meshes.find((mesh) => mesh.hasThinInstances)
  if (instanced)
    throw new FieldError(
      'body',
      `cannot be made of "${instanced.name}", which has thin instances: give each copy an entity`,
    )
  const key = `${shapeKeyOf(surface)} ${JSON.stringify(body)}`
  const joints = Joints.areIn(surface) ? new Joints(surface) : undefined
  const sampled = await caches.fields.get(key, signal, async (life) => {
    const triangles = trianglesOf(surface)
    const baking =
      body.type === 'splats'
        ? pool.run('bakeSplatField', { ...triangles, count: body.count }, { signal: life })
        : pool.run('bakeMeshField', { ...triangles, shell: body.type === 'model' ? body.shell : 0 }, { signal: life })
    return until(life, new SampledBody(scene, await baking))
  })
  const { field } = sampled
  const colors = !isPainted
    ? undefined
    : await caches.colors.get(`${key} ${colorKeyOf(surface)}`, signal, async (life) => {
        const painted = { positions: field.positions, half: field.half, ...(await colorsOf(surface)) }
        return until(life, new ColorTexture(scene, await pool.run('bakeColorField', painted, { signal: life })))
      })
  const rootFromUnit = Matrix.Scaling(field.longestSide, field.longestSide, field.longestSide).setTranslationFromFloats(
    ...field.center,
  )
  const skin = joints && until(signal, new Skin(scene, field, joints.weights()))
  if (skin && !signal.aborted) {
    const follow = (): void => skin.setPose(joints.pose(rootFromUnit))
    follow()
    clock.listen(signal, follow)
  }
  return { body: sampled, root: surface.root, rootFromUnit, surface, colors, skin }
}
