import { VertexBuffer } from '@babylonjs/core/Buffers/buffer.js'
import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import { releaseBuffer } from '../babylon/internals.js'

/** Each attribute's values, and how many of them a vertex has. */
export type Attributes = Readonly<Record<string, readonly [values: Float32Array, size: number]>>

/** Triangles on the GPU that belong to no mesh. Without indices, every three vertices are one. */
export class TriangleBuffers {
  readonly bytes: number
  private readonly engine: AbstractEngine
  private readonly attributes: Attributes
  private readonly indices?: Uint32Array
  private readonly restored: IObserver
  private uploaded?: { vertices: Record<string, VertexBuffer>; indices: DataBuffer | null }

  constructor(engine: AbstractEngine, attributes: Attributes, indices?: Uint32Array) {
    this.engine = engine
    this.attributes = attributes
    this.indices = indices
    this.bytes = Object.values(attributes).reduce((sum, [values]) => sum + values.byteLength, indices?.byteLength ?? 0)
    this.restored = engine.onContextRestoredObservable.add(() => {
      this.uploaded = undefined
    })
  }

  /** Uploads an attribute's values again. */
  update(name: string): void {
    this.uploaded?.vertices[name].update(this.attributes[name][0])
  }

  draw(effect: Effect, instances = 1): void {
    const { engine, attributes, indices } = this
    this.uploaded ??= {
      vertices: Object.fromEntries(
        Object.entries(attributes).map(([name, [values, size]]) => [
          name,
          new VertexBuffer(engine, values, name, { size, updatable: !indices }),
        ]),
      ),
      indices: indices ? engine.createIndexBuffer(indices) : null,
    }
    engine.bindBuffers(this.uploaded.vertices, this.uploaded.indices, effect)
    const [positions, size] = attributes.position
    if (indices) engine.drawElementsType(Constants.MATERIAL_TriangleFillMode, 0, indices.length, instances)
    else engine.drawArraysType(Constants.MATERIAL_TriangleFillMode, 0, positions.length / size, instances)
  }

  dispose(): void {
    this.restored.remove()
    for (const buffer of Object.values(this.uploaded?.vertices ?? {})) buffer.dispose()
    if (this.uploaded?.indices) releaseBuffer(this.engine, this.uploaded.indices)
  }
}
