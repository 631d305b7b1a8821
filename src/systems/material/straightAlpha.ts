import type { Image } from '../../core/image.js'

/**
 * An image's pixels with their colours whole, which a 2D canvas multiplies by alpha and so loses. Undefined where WebGL
 * cannot hold it.
 */
export function readStraightAlpha(bitmap: ImageBitmap): Image | undefined {
  const { width, height } = bitmap
  const gl = (globalThis.document?.createElement('canvas') ?? new OffscreenCanvas(1, 1)).getContext(
    'webgl2',
  ) as WebGL2RenderingContext | null
  if (!gl) return undefined
  const [texture, data] = [gl.createTexture(), new Uint8Array(4 * width * height)]
  gl.bindTexture(gl.TEXTURE_2D, texture)
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmap)
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer())
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0)
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, data)
  const isRead = gl.getError() === gl.NO_ERROR
  gl.getExtension('WEBGL_lose_context')?.loseContext()
  return isRead ? { width, height, data } : undefined
}
