import type { Material } from '@babylonjs/core/Materials/material.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { isQueuedEachFrame } from '../../../babylon/internals.js'
import {
  COMPOSITE_KINDS,
  type CompositeKind,
  CompositeMaterial,
} from '../../../materials/composite/compositeMaterial.js'
import type { Medium } from '../../media/medium.js'
import { ScreenQuad } from '../../media/screenQuad.js'
import { mapping, type TileResult } from '../../view/tiles.js'
import type { Vec4, View } from '../../view/view.js'
import { arrangeLayers, type Layer, MAX_NEIGHBOURS } from './depthSlices.js'
import { particleSystemsIn, transparentMeshesIn } from './transparentDraws.js'

const uniforms = new Float32Array(16 * (MAX_NEIGHBOURS + 1))

/** Has Babylon draw the media's results in their turn: opaque ones with its opaque meshes, the rest with its transparent. */
export class Compositor {
  private readonly scene: Scene
  private readonly marchedTextures: () => readonly BaseTexture[]
  private readonly materials: Record<CompositeKind, Material>
  /** Quads outside the scene. Those of each kind keep its shader compiled, and the spares are queued when needed. */
  private readonly keepers: ScreenQuad[]
  private readonly spares: ScreenQuad[] = []
  private readonly afterCamera: IObserver
  private readonly undoings: (() => void)[] = []
  private current?: { view: View; layers: Map<AbstractMesh, Layer>; depth: Vec4 }

  constructor(scene: Scene, marchedTextures: () => readonly BaseTexture[]) {
    this.scene = scene
    this.marchedTextures = marchedTextures
    const entries = COMPOSITE_KINDS.map((kind) => [
      kind,
      new CompositeMaterial(scene, kind, (buffer, mesh) => this.bind(buffer, mesh, kind)),
    ])
    this.materials = Object.fromEntries(entries)
    this.keepers = COMPOSITE_KINDS.map((kind) => this.createSpare(kind))
    this.afterCamera = scene.onAfterCameraRenderObservable.add(() => this.undo())
  }

  materialFor(medium: Medium): Material {
    return this.materials[medium.isosurface ? 'opaque' : 'plain']
  }

  isReady(): boolean {
    return this.keepers.map(({ mesh }) => mesh.isReady(true)).every(Boolean)
  }

  /** Until the next view, no quad draws anything. */
  clear(): void {
    this.current = undefined
  }

  arrange(view: View, results: readonly TileResult[], meshes: readonly AbstractMesh[]): void {
    const eye = this.scene.activeCamera?.globalPosition ?? Vector3.Zero()
    const layers = new Map<AbstractMesh, Layer>()
    const translucent = results.filter(({ tile }) => !tile.medium.isosurface)
    for (const result of results)
      layers.set(result.tile.proxy.mesh, { result, from: 0, to: 0, distance: 0, neighbours: [] })
    const isLogarithmic = meshes.some((mesh) => mesh.material?.useLogarithmicDepth)
    this.current = {
      view,
      layers,
      depth: isLogarithmic ? [1 / Math.log2(view.far + 1), 0, 0, 0] : view.depthProjection(),
    }
    if (translucent.length === 0) return

    const canMix = this.keepers[COMPOSITE_KINDS.indexOf('layered')].mesh.isReady(true)
    const canQueue = canMix && view.kind === 'camera' && isQueuedEachFrame(this.scene)
    const particles = canQueue ? particleSystemsIn(this.scene, view, translucent) : []
    const distances = translucent.map(({ tile }) =>
      Vector3.TransformCoordinates(new Vector3(...tile.box.center), tile.eyeFromUnit).length(),
    )
    let spareCount = 0
    const queue = (distance: number, renderingGroupId: number): ScreenQuad => {
      this.spares[spareCount] ??= this.createSpare('layered')
      const spare = this.spares[spareCount++]
      spare.mesh.renderingGroupId = renderingGroupId
      spare.sortAt(eye, distance)
      this.scene.renderingManager.dispatch(spare.subMesh, spare.mesh, this.materials.layered)
      return spare
    }

    for (const [first, ...nearer] of arrangeLayers(
      translucent,
      distances,
      canQueue ? [...transparentMeshesIn(view, meshes, eye), ...particles] : [],
    )) {
      const { quad, mesh } = first.result.tile.proxy
      mesh.material = this.materials[canMix && nearer.length + first.neighbours.length > 0 ? 'layered' : 'plain']
      quad.sortAt(eye, first.distance)
      layers.set(mesh, first)
      for (const layer of nearer) layers.set(queue(layer.distance, mesh.renderingGroupId).mesh, layer)
    }
    // Babylon draws all particles before all transparent meshes. These are drawn in their turn instead.
    for (const { system, distance } of particles) {
      const { subMesh } = queue(distance, system.renderingGroupId)
      const { layerMask } = system
      system.layerMask = 0
      subMesh.render = () => {
        system.render()
        this.scene.resetCachedMaterial()
        return subMesh
      }
      this.undoings.push(() => {
        system.layerMask = layerMask
        Reflect.deleteProperty(subMesh, 'render')
      })
    }
  }

  dispose(): void {
    this.undo()
    this.afterCamera.remove()
    for (const { mesh } of [...this.keepers, ...this.spares]) mesh.dispose()
    for (const material of Object.values(this.materials)) material.dispose()
  }

  private undo(): void {
    for (const undo of this.undoings.splice(0)) undo()
  }

  private createSpare(kind: CompositeKind): ScreenQuad {
    const quad = new ScreenQuad('mesoscape piece', this.scene)
    quad.mesh.material = this.materials[kind]
    this.scene.removeMesh(quad.mesh)
    return quad
  }

  private bind(buffer: UniformBuffer, mesh: AbstractMesh, kind: CompositeKind): void {
    const [marchedColors, marchedDepths] = this.marchedTextures()
    const layer = this.current?.layers.get(mesh)
    const all = layer ? [layer, ...(kind === 'layered' ? layer.neighbours : [])] : []
    const resolved = all.map(({ result }) => result).find(({ colors }) => colors !== marchedColors)
    buffer.setTexture('resultColors', resolved?.colors ?? marchedColors)
    buffer.setTexture('resultDepths', resolved?.depths ?? marchedDepths)
    buffer.setTexture('marchedColors', marchedColors)
    buffer.setTexture('marchedDepths', marchedDepths)
    const { x, y, width, height } = layer?.result.tile.footprint ?? { x: 0, y: 0, width: 0, height: 0 }
    buffer.updateFloat4('compositeRect', x, y, width, height)
    if (!this.current || !layer) return
    const { view, depth } = this.current
    buffer.updateFloat4('compositeFade', layer.result.tile.proxy.visibility, 0, 0, 0)
    all.forEach(({ result, from, to }, i) => {
      const { footprint, cover, texels } = result.tile
      const isRaw = kind === 'layered' && result.colors === marchedColors
      const toResult = isRaw ? [0, 0, 0, 0] : mapping(result.cover, result.texels)
      uniforms.set(
        [
          footprint.x,
          footprint.y,
          footprint.width,
          footprint.height,
          ...toResult,
          ...mapping(isRaw ? cover : footprint, texels),
          footprint.nearest,
          footprint.farthest,
          from,
          to,
        ],
        16 * i,
      )
    })
    buffer.updateFloatArray('compositeLayers', uniforms)
    buffer.updateFloat4('compositeClip', 2 / view.width, 2 / view.height, all.length - 1, view.forward)
    buffer.updateFloat4('compositeDepth', ...depth)
  }
}
