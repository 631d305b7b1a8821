import type { Engine } from '@babylonjs/core/Engines/engine.js'
import type { InternalTexture } from '@babylonjs/core/Materials/Textures/internalTexture.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'

interface Device {
  readonly queue: { writeTexture(to: object, data: ArrayBufferView, layout: object, size: number[]): void }
}

/**
 * Replaces a cube of a 3D texture of single bytes or of four half floats, which Babylon can only upload whole. It
 * leaves the array that Babylon restores a lost context from as it was.
 */
export function updateCube(texture: Texture, texels: Uint8Array | Uint16Array, corner: number[], side: number): void {
  const engine = texture.getScene()?.getEngine() as Engine & { _device: Device }
  const internal = texture.getInternalTexture() as InternalTexture
  if (engine.isWebGPU) {
    const to = { texture: internal._hardwareTexture?.underlyingResource, origin: corner }
    const layout = { bytesPerRow: texels.byteLength / side ** 2, rowsPerImage: side }
    engine._device.queue.writeTexture(to, texels, layout, [side, side, side])
    return
  }
  const gl = engine._gl
  const [format, type] = texels instanceof Uint8Array ? [gl.RED, gl.UNSIGNED_BYTE] : [gl.RGBA, gl.HALF_FLOAT]
  engine._bindTextureDirectly(gl.TEXTURE_3D, internal, true)
  engine._unpackFlipY(false)
  gl.texSubImage3D(gl.TEXTURE_3D, 0, corner[0], corner[1], corner[2], side, side, side, format, type, texels)
  engine._bindTextureDirectly(gl.TEXTURE_3D, null)
}
