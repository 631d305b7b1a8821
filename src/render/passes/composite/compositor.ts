import type { Material } from '@babylonjs/core/Materials/material.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { isQueuedEachFrame } from '../../../babylon/internals.js'
import type { AtlasTarget } from '../../../gpu/atlasTarget.js'
import { mapping, vectorOf } from '../../../gpu/rect.js'
import type { UniformValues } from '../../../gpu/uniformBlock.js'
import type { CompositeKind } from '../../../materials/composite/compositeMaterial.js'
import { COMPOSITE_KINDS, CompositeMaterial } from '../../../materials/composite/compositeMaterial.js'
import type { Slice } from '../../../materials/composite/uniforms.js'
import { compositeUniforms } from '../../../materials/composite/uniforms.js'
import type { Medium } from '../../media/medium.js'
import type { ScreenQuad } from '../../media/screenQuad.js'
import type { TileResult } from '../../view/tiles.js'
import type { View } from '../../view/view.js'
import type { DepthSlice } from './depthSlices.js'
import { sliceMedia } from './depthSlices.js'
import { createLooseQuad, ExtraDraws } from './extraDraws.js'
import { particleSystemsIn, transparentMeshesIn } from './transparentDraws.js'

/** What the quads of the view that is being drawn show. */
interface Arrangement {
  readonly view: View
  readonly slices: Map<AbstractMesh, DepthSlice>
  readonly hasLogDepth: boolean
}

/** Has Babylon draw the marched media: opaque ones with its opaque meshes, and the rest sorted among its transparent. */
export class Compositor {
  private readonly scene: Scene
  private readonly marchTarget: AtlasTarget
  private readonly materials: Record<CompositeKind, Material>
  /** A quad of each kind, which keeps its shader compiled. */
  private readonly keepers: Record<CompositeKind, ScreenQuad>
  private readonly extras: ExtraDraws
  private current?: Arrangement

  constructor(scene: Scene, marchTarget: AtlasTarget) {
    const perKind = <T>(create: (kind: CompositeKind) => T): Record<CompositeKind, T> =>
      Object.fromEntries(COMPOSITE_KINDS.map((kind) => [kind, create(kind)])) as Record<CompositeKind, T>
    this.scene = scene
    this.marchTarget = marchTarget
    this.materials = perKind(
      (kind) => new CompositeMaterial(scene, kind, (buffer, quad) => this.bind(buffer, quad, kind)),
    )
    this.keepers = perKind((kind) => createLooseQuad(scene, this.materials[kind]))
    this.extras = new ExtraDraws(scene, this.materials.interleaved)
  }

  materialFor(medium: Medium): Material {
    return this.materials[medium.isosurface ? 'opaque' : 'blended']
  }

  isReady(): boolean {
    return Object.values(this.keepers)
      .map((quad) => quad.isReady(true))
      .every(Boolean)
  }

  /** Until the next view, no quad draws anything. */
  clear(): void {
    this.current = undefined
  }

  /** Gives each medium's quad its pixels, for a view that is about to draw `meshes`. */
  arrange(view: View, results: readonly TileResult[], meshes: readonly AbstractMesh[]): void {
    const whole = (result: TileResult): DepthSlice => ({ result, from: 0, to: 0, distance: 0, neighbours: [] })
    const slices = new Map(results.map((result) => [result.tile.proxy.mesh as AbstractMesh, whole(result)]))
    this.current = { view, slices, hasLogDepth: meshes.some((mesh) => mesh.material?.useLogarithmicDepth) }
    const translucent = results.filter(({ tile }) => !tile.medium.isosurface)
    if (translucent.length > 0) this.sortTranslucent(this.current, translucent, meshes)
  }

  dispose(): void {
    for (const part of [this.extras, ...Object.values(this.keepers), ...Object.values(this.materials)]) part.dispose()
  }

  /** A medium's own quad draws its farthest slice, and each nearer slice takes an extra draw. */
  private sortTranslucent(
    { view, slices }: Arrangement,
    results: readonly TileResult[],
    meshes: readonly AbstractMesh[],
  ): void {
    const eye = this.scene.activeCamera?.globalPosition ?? Vector3.Zero()
    const canInterleave = this.keepers.interleaved.isReady(true)
    const canAddDraws = canInterleave && view.kind === 'camera' && isQueuedEachFrame(this.scene)
    const particles = canAddDraws ? particleSystemsIn(this.scene, view, results) : []
    const draws = canAddDraws ? [...transparentMeshesIn(view, meshes, eye), ...particles] : []
    for (const [farthest, ...nearer] of sliceMedia(results, draws)) {
      const { mesh } = farthest.result.tile.proxy
      const isAlone = nearer.length + farthest.neighbours.length === 0
      mesh.material = this.materials[canInterleave && !isAlone ? 'interleaved' : 'blended']
      mesh.sortAt(eye, farthest.distance)
      slices.set(mesh, farthest)
      for (const slice of nearer) slices.set(this.extras.addQuad(eye, slice.distance, mesh.renderingGroupId), slice)
    }
    for (const draw of particles) this.extras.addParticles(eye, draw)
  }

  private bind(buffer: UniformBuffer, quad: AbstractMesh, kind: CompositeKind): void {
    const [marchedColors, marchedDepths] = this.marchTarget.textures
    const own = this.current?.slices.get(quad)
    const slices = own ? [own, ...(kind === 'interleaved' ? own.neighbours : [])] : []
    const resolved = slices.map(({ result }) => result).find(({ colors }) => colors !== marchedColors)
    buffer.setTexture('resultColors', resolved?.colors ?? marchedColors)
    buffer.setTexture('resultDepths', resolved?.depths ?? marchedDepths)
    buffer.setTexture('marchedColors', marchedColors)
    buffer.setTexture('marchedDepths', marchedDepths)
    if (!this.current || !own) {
      // With all its uniforms 0, the quad covers no pixel.
      compositeUniforms.bindPacked(buffer, new Float32Array(4 * compositeUniforms.vectorCount))
      return
    }
    const { view, hasLogDepth } = this.current
    compositeUniforms.bind(buffer, {
      clipPerPixel: [2 / view.width, 2 / view.height],
      forward: view.forward,
      visibility: own.result.tile.proxy.visibility,
      depthProjection: view.depthProjection(),
      logDepthScale: hasLogDepth ? 1 / Math.log2(view.far + 1) : 0,
      neighbourCount: slices.length - 1,
      slices: slices.map((slice) => uniformsOf(slice, kind === 'interleaved' && slice.result.colors === marchedColors)),
    })
  }
}

/** `readsRays` is set where the shader is to take the colours from the march's own target. */
function uniformsOf({ result, from, to }: DepthSlice, readsRays: boolean): UniformValues<typeof Slice> {
  const { footprint, cover, texels } = result.tile
  return {
    rect: vectorOf(footprint),
    resultFromPixel: readsRays ? [0, 0, 0, 0] : mapping(result.cover, result.texels),
    rayFromPixel: mapping(readsRays ? cover : footprint, texels),
    mediumDepths: [footprint.nearest, footprint.farthest],
    depths: [from, to],
  }
}
