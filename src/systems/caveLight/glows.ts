import type { Material } from '@babylonjs/core/Materials/material.js'
import { PBRBaseMaterial } from '@babylonjs/core/Materials/PBR/pbrBaseMaterial.js'
import type { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { toLinear } from '../../core/gamma.js'
import { GLOW_FLOATS } from '../../core/light/layout.js'
import { mayGlow } from '../../core/material/colormap.js'
import type { Vec3 } from '../../core/schema.js'
import { TRANSFER_SIZE } from '../../core/transfer.js'
import { add, length, normalized, scaled } from '../../core/vector.js'
import { isOpenPbr } from '../../materials/stockMaterials.js'
import type { MediumProxy } from '../../render/media/mediumProxy.js'
import { isOwnMesh } from '../../render/ownMesh.js'
import type { Context } from '../context.js'
import { type GlowingPoints, glowingPointsOf } from '../glowingPoints.js'
import { sceneLightsOf } from '../light/sceneLights.js'
import type { Media } from '../media.js'
import { meanFinishOf } from './meanFinish.js'
import { pointsOn, type SurfacePoint } from './surfacePoints.js'

/** The most points of glowing meshes and media that count. The nearest come first. */
const MOST_POINTS = 4096
/** A medium's matter fills about this share of its box's width, and a ray crosses about this share of its length. */
const [FILLED, CROSSED] = [0.7, 0.4]

interface Glow {
  readonly center: Vector3
  readonly radius: number
  /** Appends its points, `GLOW_FLOATS` each. */
  write(floats: number[], fromWorld: Matrix): void
}

/** Finds what glows in the scene: emissive materials, and media such as fire. */
export class Glows {
  private readonly context: Context
  private readonly media: Media
  private readonly points = new WeakMap<object, { readonly areaPerPoint: number; readonly points: SurfacePoint[] }>()

  constructor(context: Context, media: Media) {
    this.context = context
    this.media = media
  }

  /** Their points within `reach` of the viewer, both of the world, in the space that `fromWorld` leads to. */
  gather(
    fromWorld: Matrix,
    viewer: Vector3,
    reach: number,
    { spacing, gain }: { spacing: number; gain: number },
  ): Float32Array {
    const proxies = [...(this.media.built?.proxies.all ?? [])].filter((proxy) => proxy.isShown)
    const glows = [
      ...Array.from(this.radiances(), ([mesh, radiance]) => this.glowOfMesh(mesh, scaled(radiance, gain), spacing)),
      ...proxies.flatMap((proxy) => glowOfMedium(proxy, gain) ?? []),
      ...[...glowingPointsOf(this.context.scene)].flatMap((each) => glowsOfPoints(each, gain)),
    ]
    const gapOf = ({ center, radius }: Glow): number => Vector3.Distance(center, viewer) - radius
    const near = gain > 0 ? glows.filter((glow) => gapOf(glow) < reach) : []
    const floats: number[] = []
    for (const glow of near) glow.write(floats, fromWorld)
    if (floats.length <= MOST_POINTS * GLOW_FLOATS) return Float32Array.from(floats)
    // They are sorted only when some must go, since an order that follows the viewer would look like a change.
    floats.length = 0
    for (const glow of near.sort((a, b) => gapOf(a) - gapOf(b)))
      if (floats.length < MOST_POINTS * GLOW_FLOATS) glow.write(floats, fromWorld)
    return Float32Array.from(floats)
  }

  private radiances(): Map<AbstractMesh, Vec3> {
    const { scene, stores, surfaces } = this.context
    const { unmanaged } = sceneLightsOf(scene)
    const radiances = new Map<AbstractMesh, Vec3>()
    const note = (mesh: AbstractMesh, radiance?: Vec3): void => {
      const shows = radiance && mesh.isVisible && mesh.isEnabled() && !mesh.infiniteDistance && !mesh.hasThinInstances
      if (shows && !unmanaged.has(mesh) && !isOwnMesh(mesh))
        radiances.set(mesh, add(radiances.get(mesh) ?? [0, 0, 0], radiance, mesh.visibility))
    }
    for (const mesh of scene.meshes) note(mesh, emissionOf(mesh.material))
    const once = new AbortController()
    for (const eid of stores.ProceduralMaterial.entities()) {
      const values = stores.ProceduralMaterial.get(eid)
      if (!values || !mayGlow(values) || stores.IsoTerrain.get(eid) || stores.Hypertexture.get(eid)) continue
      const { emission } = meanFinishOf(values)
      surfaces.use(
        eid,
        ({ meshes }) => {
          for (const mesh of meshes) note(mesh, emission)
        },
        once.signal,
      )
    }
    once.abort()
    return radiances
  }

  private glowOfMesh(mesh: AbstractMesh, radiance: Vec3, spacing: number): Glow {
    const world = mesh.computeWorldMatrix()
    const { centerWorld: center, radiusWorld: radius } = mesh.getBoundingInfo().boundingSphere
    const write = (floats: number[], fromWorld: Matrix): void => {
      const fromMesh = world.multiply(fromWorld)
      const volume = Math.abs(fromMesh.determinant())
      if (!(volume > 0)) return
      // Nanson's formula: an area's vector goes by the inverse transpose, times the determinant.
      const forAreas = Matrix.Transpose(Matrix.Invert(fromMesh))
      const [x, y, z] = [0, 4, 8].map((at) => Math.hypot(fromMesh.m[at], fromMesh.m[at + 1], fromMesh.m[at + 2]))
      for (const { place, area } of this.pointsOf(mesh, spacing ** 2 / Math.max(x * y, y * z, z * x))) {
        const vector = Vector3.TransformNormal(new Vector3(...area), forAreas).asArray()
        const at = Vector3.TransformCoordinates(new Vector3(...place), fromMesh).asArray()
        floats.push(...at, ...normalized(vector), ...scaled(radiance, volume * length(vector)))
      }
    }
    return { center, radius, write }
  }

  private pointsOf(mesh: AbstractMesh, areaPerPoint: number): SurfacePoint[] {
    const key = mesh.geometry ?? mesh
    const known = this.points.get(key)
    if (known && known.areaPerPoint < 2 * areaPerPoint) return known.points
    const points = pointsOn(mesh, areaPerPoint)
    this.points.set(key, { areaPerPoint, points })
    return points
  }
}

/** A texture's mean is not known, so a material whose glow comes from one does not count. */
function emissionOf(material: Material | null): Vec3 | undefined {
  if (isOpenPbr(material)) {
    const radiance = scaled(material.emissionColor.asArray() as Vec3, material.emissionLuminance)
    return length(radiance) > 0 && !material.emissionColorTexture ? radiance : undefined
  }
  const { emissiveColor: color, emissiveTexture, emissiveIntensity = 1 } = (material ?? {}) as Partial<PBRMaterial>
  if (!color || color.r + color.g + color.b <= 0 || emissiveTexture) return undefined
  if (material instanceof PBRBaseMaterial) return scaled(color.asArray() as Vec3, emissiveIntensity)
  return material instanceof StandardMaterial && !material.diffuseTexture ? toLinear(color.asArray()) : undefined
}

function glowsOfPoints({ node, radiance, clusters }: GlowingPoints, gain: number): Glow[] {
  const world = node.computeWorldMatrix()
  const scaleOf = (matrix: Matrix): number => Math.cbrt(Math.abs(matrix.determinant()))
  return (node.isEnabled() ? clusters : []).map(({ center, radius, points }) => ({
    center: Vector3.TransformCoordinates(new Vector3(...center), world),
    radius: radius * scaleOf(world),
    write(floats, fromWorld) {
      const fromNode = world.multiply(fromWorld)
      const perOutline = gain * scaleOf(fromNode) ** 2
      for (const { place, outline } of points) {
        const at = Vector3.TransformCoordinates(new Vector3(...place), fromNode).asArray()
        floats.push(...at, 0, 0, 0, ...scaled(radiance, perOutline * outline))
      }
    },
  }))
}

/** A medium glows with what it shows in the dark: its emission, and all of its colour if it is not shaded. */
function glowOfMedium({ medium, mesh, box }: MediumProxy, gain: number): Glow | undefined {
  // Growth is a thin coat on the walls of its box, which no one point can stand for.
  if (medium.growth) return undefined
  const { texels } = medium.transfer.table
  let [light, extinction]: [Vec3, number] = [[0, 0, 0], 0]
  const stride = 16
  for (let entry = stride / 2; entry < TRANSFER_SIZE; entry += stride) {
    const at = 4 * entry * (TRANSFER_SIZE + 1)
    const emission = medium.shading.shading === 'none' ? 1 : texels[4 * (TRANSFER_SIZE ** 2 + entry)]
    if (emission > 0)
      light = add(light, toLinear(scaled([texels[at], texels[at + 1], texels[at + 2]], emission)), texels[at + 3])
    extinction += texels[at + 3]
  }
  if (!(length(light) > 0)) return undefined
  const opticalDepth = (CROSSED * extinction * stride) / TRANSFER_SIZE / Math.max(...medium.sides)
  const radiance = scaled(light, (gain * -Math.expm1(-opticalDepth)) / extinction)
  const world = mesh.computeWorldMatrix()
  const center = Vector3.TransformCoordinates(new Vector3(...box.center), world)
  const radius = FILLED * Math.cbrt(Math.abs(world.determinant()) * box.half[0] * box.half[1] * box.half[2])
  const write = (floats: number[], fromWorld: Matrix): void => {
    const outline = Math.PI * (radius * Math.cbrt(Math.abs(fromWorld.determinant()))) ** 2
    floats.push(...Vector3.TransformCoordinates(center, fromWorld).asArray(), 0, 0, 0, ...scaled(radiance, outline))
  }
  return { center, radius, write }
}
