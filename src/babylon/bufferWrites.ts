import type { Buffer, VertexBuffer } from '@babylonjs/core/Buffers/buffer.js'

const writes = new WeakMap<Buffer, { count: number }>()

/**
 * A number that changes whenever a vertex buffer is written to, which Babylon does not announce. It is NaN for a buffer
 * whose data is only on the GPU, where a compute shader may write to it.
 */
export function writeCountOf(vertices: VertexBuffer): number {
  const buffer = vertices.getWrapperBuffer()
  const { count } = writes.get(buffer) ?? watch(buffer)
  // Babylon also drops its copy of thin instances' matrices whenever it updates them.
  const isOnGpu = count === 0 && !buffer.getData() && !(buffer.isUpdatable() && vertices.getIsInstanced())
  return isOnGpu ? Number.NaN : count
}

function watch(buffer: Buffer): { count: number } {
  const counter = { count: 0 }
  writes.set(buffer, counter)
  if (!buffer.isUpdatable()) return counter
  const { update, updateDirectly } = buffer
  buffer.update = (...given) => {
    counter.count++
    update.apply(buffer, given)
  }
  buffer.updateDirectly = (...given) => {
    counter.count++
    updateDirectly.apply(buffer, given)
  }
  return counter
}
