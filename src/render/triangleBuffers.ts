import { VertexBuffer } from '@babylonjs/core/Buffers/buffer.js'
import type { DataBuffer } from '@babylonjs/core/Buffers/dataBuffer.js'
import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import type { Triangles } from '../core/hypertexture/shapeField.js'
import { releaseBuffer } from './engineInternals.js'

/** Triangles on the GPU that belong to no mesh. */
export class TriangleBuffers {
  private readonly engine: AbstractEngine
  private readonly triangles: Triangles
  private readonly restored: IObserver
  private uploaded?: { position: VertexBuffer; indices: DataBuffer }

  constructor(engine: AbstractEngine, triangles: Triangles) {
    this.engine = engine
    this.triangles = triangles
    this.restored = engine.onContextRestoredObservable.add(() => {
      this.uploaded = undefined
    })
  }

  draw(effect: Effect): void {
    const { engine, triangles } = this
    this.uploaded ??= {
      position: new VertexBuffer(engine, triangles.positions, 'position', { size: 3 }),
      indices: engine.createIndexBuffer(triangles.indices),
    }
    engine.bindBuffers({ position: this.uploaded.position }, this.uploaded.indices, effect)
    engine.drawElementsType(Constants.MATERIAL_TriangleFillMode, 0, triangles.indices.length)
  }

  dispose(): void {
    this.restored.remove()
    this.uploaded?.position.dispose()
    if (this.uploaded) releaseBuffer(this.engine, this.uploaded.indices)
  }
}
