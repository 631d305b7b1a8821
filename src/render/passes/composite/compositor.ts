import type { Material } from '@babylonjs/core/Materials/material.js'
import type { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { UniformBuffer } from '@babylonjs/core/Materials/uniformBuffer.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { IParticleSystem } from '@babylonjs/core/Particles/IParticleSystem.js'
import type { RenderingManager } from '@babylonjs/core/Rendering/renderingManager.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { hide } from '../../../babylon/hiding.js'
import { areMeshesReady } from '../../../babylon/meshReadiness.js'
import { buildPipeline } from '../../../babylon/pipelines.js'
import { dequeue, enqueue } from '../../../babylon/renderQueue.js'
import { entryOf } from '../../../core/collections.js'
import { put2, put4, putMapping, putRect } from '../../../gpu/instanceTable.js'
import type { TableTextures } from '../../../gpu/tableTextures.js'
import { bindTextures } from '../../../gpu/textures.js'
import type { CompositeKind } from '../../../materials/composite/compositeMaterial.js'
import { COMPOSITE_KINDS, CompositeMaterial } from '../../../materials/composite/compositeMaterial.js'
import { compositeUniforms, sliceTable } from '../../../materials/composite/uniforms.js'
import type { MarchedView, TileTextures } from '../../view/tiles.js'
import type { FoggedView } from '../../view/viewFog.js'
import type { DepthSlice } from './depthSlices.js'
import { drawOrderOf } from './drawOrder.js'
import type { FogSlice } from './fogSlices.js'
import { sourceOf } from './runs.js'
import type { ScreenQuad } from './screenQuads.js'
import { QuadPool } from './screenQuads.js'

const FLOAT_TEXTURES = [sliceTable.name, 'sceneDepth', 'resultDepths', 'marchedDepths']

/** What one quad draws. */
interface Draw {
  readonly result: MarchedView
  readonly table: BaseTexture
  readonly firstRow: number
  /** The textures that the plain shaders read. */
  readonly source: TileTextures
  readonly hasLogDepth: boolean
  /** The slice of the fog that it draws; or else the last one that is drawn before it. */
  readonly fogSlice?: FogSlice
  readonly isFog?: boolean
  readonly isFringe?: boolean
}

/** Has Babylon draw the marched media: opaque ones with its opaque meshes, and the rest sorted among its transparent. */
export class Compositor {
  private readonly scene: Scene
  private readonly tables: TableTextures
  private readonly materials: Material[] = []
  private readonly pools = new Map<CompositeKind, QuadPool>()
  private readonly draws = new Map<AbstractMesh, Draw>()

  constructor(scene: Scene, tables: TableTextures) {
    this.scene = scene
    this.tables = tables
  }

  /** Starts compiling the shaders that composite one sort of thing, and says whether that is done. */
  isReadyFor(sort: keyof typeof COMPOSITE_KINDS): boolean {
    const kinds: readonly CompositeKind[] = COMPOSITE_KINDS[sort]
    return kinds.map((kind) => this.poolOf(kind).first.isReady(true)).every(Boolean)
  }

  /** Builds the pipelines for all the shaders that are ready. */
  async warmUp(): Promise<void> {
    await Promise.all([...this.pools.values()].map(({ first }) => buildPipeline(first, FLOAT_TEXTURES)))
  }

  /** Throws if a shader cannot be patched, or the device has refused one. */
  requireCompilable(): void {
    areMeshesReady([...this.pools.values()].map(({ first }) => first))
  }

  /** Adds a view's media to the queue in which it is about to draw `meshes`. The function that it returns takes them out. */
  enqueue(result: MarchedView, meshes: readonly AbstractMesh[], queue: RenderingManager): Queued {
    const { scene } = this
    const { fog } = result
    const eye = scene.activeCamera?.globalPosition ?? Vector3.Zero()
    const { runs, fogSlices, particles } = drawOrderOf(scene, result, meshes, eye)
    const rows = runs.flatMap((run) => run.slices)
    const table = this.upload(rows, fog)
    const shared = { result, table, hasLogDepth: meshes.some((mesh) => mesh.material?.useLogarithmicDepth) }
    const quads = runs.map(({ kind, slices }) => {
      const [{ tile, distance, row }] = slices
      const quad = this.take(kind, tile.state.renderingGroupId, eye, distance)
      const source = kind === 'mixed' || kind === 'interleaved' || tile.resolved ? result.resolved : result.marched
      quad.forcedInstanceCount = slices.length
      const fogSlice = fogSlices.findLast((each) => each.distance > distance)
      this.draws.set(quad, { ...shared, firstRow: row, source, fogSlice, isFringe: kind === 'fringe' })
      return quad
    })
    for (const fogSlice of fogSlices) {
      const quad = this.take('fog', fog?.renderingGroupId ?? 0, eye, fogSlice.distance)
      quad.forcedInstanceCount = 1
      this.draws.set(quad, { ...shared, firstRow: rows.length, source: result.marched, fogSlice, isFog: true })
      quads.push(quad)
    }
    // Asking for the shaders that are not in use keeps them in step with the scene's settings.
    for (const { first } of this.pools.values()) first.isReady(true)
    const isComplete = quads.map((quad) => quad.isReady(true)).every(Boolean)
    const restorers = particles.map((draw) => {
      quads.push(this.take(fog ? 'fog' : 'blended', draw.drawer.renderingGroupId, eye, draw.distance))
      return drawInPlaceOf(quads[quads.length - 1], draw.drawer)
    })
    for (const quad of quads) enqueue(queue, quad)
    const finish = (): void => {
      dequeue(queue, quads)
      for (const restore of restorers) restore()
      for (const pool of this.pools.values()) pool.reset()
      this.draws.clear()
      fog?.setFront(undefined)
    }
    return { isComplete, finish }
  }

  /** Takes the quads out of the scene. They come back when they are needed. */
  release(): void {
    for (const pool of this.pools.values()) pool.release()
  }

  dispose(): void {
    this.release()
    for (const material of this.materials) material.dispose()
  }

  private poolOf(kind: CompositeKind): QuadPool {
    return entryOf(this.pools, kind, () => {
      const material = new CompositeMaterial(this.scene, kind, (buffer, quad) => this.bind(buffer, quad))
      this.materials.push(material)
      return new QuadPool(material)
    })
  }

  private take(kind: CompositeKind, renderingGroupId: number, eye: Vector3, distance: number): ScreenQuad {
    const quad = this.poolOf(kind).take()
    quad.renderingGroupId = renderingGroupId
    quad.sortAt(eye, distance)
    return quad
  }

  /** The fog's row is the last. */
  private upload(slices: readonly DepthSlice[], fog?: FoggedView): BaseTexture {
    for (let row = 0; row < slices.length; row++) slices[row].row = row
    return this.tables.upload(sliceTable, fog ? [...slices, fog] : slices, (floats, at, row) =>
      'tile' in row ? writeSlice(floats, at, row) : writeFog(floats, at, row),
    )
  }

  private bind(buffer: UniformBuffer, quad: AbstractMesh): void {
    const draw = this.draws.get(quad)
    if (!draw) return
    const { result, source, table, firstRow, hasLogDepth, fogSlice, isFog, isFringe = false } = draw
    const { view, marched, sceneDepth, fog } = result
    if (fog) fog.bind(buffer)
    else buffer.setTexture('fogGrid', marched.colors)
    if (isFog) fog?.setFront(fogSlice?.from)
    bindTextures(buffer, {
      [sliceTable.name]: table,
      sceneDepth,
      resultColors: source.colors,
      resultDepths: source.depths,
      marchedColors: marched.colors,
      marchedDepths: marched.depths,
    })
    compositeUniforms.bind(buffer, {
      clipPerPixel: [2 / view.width, 2 / view.height],
      forward: view.forward,
      firstRow,
      depthProjection: view.depthProjection(),
      logDepthScale: hasLogDepth ? 1 / Math.log2(view.far + 1) : 0,
      eye: view.eye,
      far: view.far,
      fogDepths: [fogSlice?.from ?? 0, fogSlice?.to ?? 0],
      hasFog: fogSlice !== undefined,
      isFringe,
    })
  }
}

/** A view's media in its queue. */
export interface Queued {
  /** Unset while a shader is still compiling. */
  readonly isComplete: boolean
  finish(): void
}

/** Babylon draws all particles before all transparent meshes. This has a system sorted among the meshes instead. */
function drawInPlaceOf({ subMeshes: [subMesh] }: ScreenQuad, system: IParticleSystem): () => void {
  const reveal = hide(system)
  subMesh.render = () => {
    system.render()
    system.getScene()?.resetCachedMaterial()
    return subMesh
  }
  return () => {
    reveal()
    Reflect.deleteProperty(subMesh, 'render')
  }
}

function writeFog(floats: Float32Array, at: number, { footprint }: FoggedView): void {
  floats.fill(0, at, at + sliceTable.stride)
  putRect(floats, at + sliceTable.offsets.rect, footprint)
  floats[at + sliceTable.offsets.visibility] = 1
}

function writeSlice(floats: Float32Array, at: number, { tile, from, to, neighbours }: DepthSlice): void {
  const { offsets } = sliceTable
  const { footprint, cover, texels, resolved, state } = tile
  putRect(floats, at + offsets.rect, footprint)
  putMapping(floats, at + offsets.resultFromPixel, resolved ? footprint : cover, resolved ?? texels)
  putMapping(floats, at + offsets.rayFromPixel, resolved ? footprint : cover, texels)
  put4(floats, at + offsets.rays, texels.x, texels.y, texels.width - 1, texels.height - 1)
  put2(floats, at + offsets.mediumDepths, footprint.nearest, footprint.farthest)
  put2(floats, at + offsets.depths, from, to)
  for (let i = 0; i < neighbours.length; i++) floats[at + offsets.neighbours + i] = neighbours[i].row
  for (let axis = 0; axis < 3; axis++) floats[at + offsets.position + axis] = state.position[axis]
  floats[at + offsets.neighbourCount] = neighbours.length
  floats[at + offsets.source] = sourceOf(tile)
  floats[at + offsets.visibility] = state.visibility
}
