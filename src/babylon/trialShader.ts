import type { AbstractEngine } from '@babylonjs/core/Engines/abstractEngine.js'
import type { ThinEngine } from '@babylonjs/core/Engines/thinEngine.js'
import type { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'

export interface DriverFault {
  /** From 1, or 0 where the driver names none. */
  readonly line: number
  readonly message: string
}

/**
 * Has the driver compile a whole fragment shader, and gives its first complaint. Babylon would log a refusal, and on
 * WebGPU it would never hear of one, and lose each frame that draws with the shader.
 */
export async function tryShader(engine: AbstractEngine, code: string): Promise<DriverFault | undefined> {
  return engine.isWebGPU ? tryWgsl((engine as WebGPUEngine)._device, code) : tryGlsl((engine as ThinEngine)._gl, code)
}

async function tryWgsl(device: GPUDevice, code: string): Promise<DriverFault | undefined> {
  device.pushErrorScope('validation')
  const module = device.createShaderModule({ code })
  const [{ messages }] = await Promise.all([module.getCompilationInfo(), device.popErrorScope()])
  const error = messages.find(({ type }) => type === 'error')
  return error && { line: error.lineNum, message: error.message }
}

function tryGlsl(gl: WebGL2RenderingContext, code: string): DriverFault | undefined {
  const shader = gl.createShader(gl.FRAGMENT_SHADER)
  if (!shader) return undefined
  gl.shaderSource(shader, code)
  gl.compileShader(shader)
  const isRefused = !gl.getShaderParameter(shader, gl.COMPILE_STATUS) && !gl.isContextLost()
  const log = gl.getShaderInfoLog(shader) ?? ''
  gl.deleteShader(shader)
  const [, line = 0, message = log] = /ERROR: (?:\d+:(\d+): )?(.*)/.exec(log) ?? []
  return isRefused ? { line: Number(line), message } : undefined
}
