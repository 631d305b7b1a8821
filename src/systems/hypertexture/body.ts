import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { once } from '../../core/collections.js'
import type { Body } from '../../core/hypertexture/body.js'
import { type MeshField, measure } from '../../core/hypertexture/meshField.js'
import type { HypertextureValues } from '../../core/hypertexture/model.js'
import { isRectangle } from '../../core/hypertexture/sides.js'
import { sampleSplats } from '../../core/hypertexture/splatBody.js'
import { short } from '../../core/scalar.js'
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

type BodyValues = Pick<HypertextureValues, 'body' | 'swell' | 'unit'>

export interface BodyCaches {
  readonly fields: Shared<string, Promise<SampledBody<MeshField>>>
  readonly colors: Shared<string, Promise<ColorTexture>>
}

/** A hypertexture's body, in its place. */
export interface PlacedBody {
  readonly body: CarvableBody
  readonly root: TransformNode
  readonly rootFromUnit: Matrix
  /** The root's `aspectOf`, if that has been built into the body, so that unit space is not stretched in the world. */
  readonly aspect?: Vec3
  /** The surface that it replaces, if it is made from a model. */
  readonly surface?: Surface
  readonly colors?: ColorTexture
  readonly skin?: Skin
}

/** The least thickness of a shell that a body's grid resolves, in longest sides. */
const THINNEST_SHELL = 0.02
const EVEN: Vec3 = [1, 1, 1]

/** The lengths in the world of a matrix's three axes. */
export function scalesOf({ m }: Matrix): Vec3 {
  return [0, 4, 8].map((at) => Math.hypot(m[at], m[at + 1], m[at + 2])) as Vec3
}

/** A node's scales in the world, over the greatest of them. */
export function aspectOf(node: TransformNode): Vec3 {
  const scales = scalesOf(node.computeWorldMatrix())
  return Math.min(...scales) > 0 ? (scales.map((scale) => short(scale / Math.max(...scales))) as Vec3) : EVEN
}

const unstretching = ([x, y, z]: Vec3 = EVEN): Matrix => Matrix.Scaling(1 / x, 1 / y, 1 / z)

export function isMadeFromModel(body: Body): boolean {
  return body.type === 'model' || (body.type === 'splats' && body.splats === null)
}

/** A body that needs no model. For one that would, it is a ball. */
export function ownBody(
  { scene, nodes }: Context,
  eid: number,
  { body, swell, unit }: BodyValues,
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
  const own: Vec3 =
    body.type === 'box' ? scaled(body.size, 0.5) : body.type === 'ellipsoid' ? body.radii : [radius, radius, radius]
  const aspect = unit === null ? undefined : aspectOf(root)
  const half = own.map((part, axis) => part * (aspect ?? EVEN)[axis]) as Vec3
  const side = 2 * Math.max(...half)
  return {
    root,
    aspect,
    rootFromUnit: Matrix.Scaling(side, side, side).multiply(unstretching(aspect)),
    body: analyticBody(scaled(half, 1 / side), body.type === 'box'),
  }
}

/** Bakes a model in a worker, unless another entity has the same one. */
export async function modelBody(
  context: Context,
  caches: BodyCaches,
  surface: Surface,
  { body, unit }: BodyValues,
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
  const aspect = unit === null ? undefined : aspectOf(surface.root)
  const stretchedTriangles = once(() => {
    const { positions, indices } = trianglesOf(surface)
    return { positions: aspect ? positions.map((part, i) => part * aspect[i % 3]) : positions, indices }
  })
  let shell = body.type === 'model' ? body.shell : 0
  let slab: CarvableBody | undefined
  if (unit !== null && body.type === 'model') {
    const triangles = stretchedTriangles()
    const { sides } = measure(triangles.positions, triangles.indices)
    const longest = Math.max(...sides)
    shell = short((shell * unit) / (longest * Math.max(...scalesOf(surface.root.computeWorldMatrix())) || 1))
    // A lawn is far wider than its grid could resolve the thickness of.
    if (isRectangle(triangles, sides) && !Joints.areIn(surface))
      slab = analyticBody(sides.map((side) => Math.max(side / longest, shell) / 2) as Vec3, true)
    shell = Math.max(shell, THINNEST_SHELL)
  }
  const key = `${shapeKeyOf(surface)} ${JSON.stringify([body, shell, aspect])}`
  const joints = Joints.areIn(surface) ? new Joints(surface) : undefined
  const sampled = await caches.fields.get(key, signal, async (life) => {
    const triangles = stretchedTriangles()
    const baking =
      body.type === 'splats'
        ? pool.run('bakeSplatField', { ...triangles, count: body.count }, { signal: life })
        : pool.run('bakeMeshField', { ...triangles, shell }, { signal: life })
    return until(life, new SampledBody(scene, await baking))
  })
  const { field } = sampled
  const colors = !isPainted
    ? undefined
    : await caches.colors.get(`${key} ${colorKeyOf(surface)}`, signal, async (life) => {
        const painted = { positions: field.positions, half: field.half, ...(await colorsOf(surface)) }
        return until(life, new ColorTexture(scene, await pool.run('bakeColorField', painted, { signal: life })))
      })
  const rootFromUnit = Matrix.Scaling(field.longestSide, field.longestSide, field.longestSide)
    .setTranslationFromFloats(...field.center)
    .multiply(unstretching(aspect))
  const skin = joints && until(signal, new Skin(scene, field, joints.weights()))
  if (skin && !signal.aborted) {
    const follow = (): void => skin.setPose(joints.pose(rootFromUnit))
    follow()
    clock.listen(signal, follow)
  }
  return { body: slab ?? sampled, root: surface.root, rootFromUnit, aspect, surface, colors, skin }
}
