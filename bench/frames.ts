import { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial.js'
import { createStage } from '../test/support/stage.ts'

export const SIDE = 512

/** A camera's place in one round of a race: it circles the origin. */
export function orbit(round, distance, rise = 0.25) {
  const angle = 0.17 * round - 0.45
  return [Math.sin(angle) * Math.cos(rise), Math.sin(rise), -Math.cos(angle) * Math.cos(rise)].map(
    (part) => part * distance,
  )
}

/** Draws a frame and waits for its pixels, so that the time is the device's too. */
export async function finishFrame({ engine, frame }) {
  frame()
  if (engine.isWebGPU) await engine._device.queue.onSubmittedWorkDone()
  else engine._gl.readPixels(0, 0, 1, 1, engine._gl.RGBA, engine._gl.UNSIGNED_BYTE, new Uint8Array(4))
}

/** A contestant that draws a stage from a new place in each round. */
export const circling = (stage, distance) => (round) => {
  stage.look(orbit(round, distance))
  return finishFrame(stage)
}

/** A stage of the benchmarks' size, with no limit on samples. */
export async function benchStage(backEnd = 'webgl2', options = {}) {
  const stage = await createStage(backEnd, { size: SIDE, ...options })
  stage.meso.budget.samplesPerFrame = Number.POSITIVE_INFINITY
  return stage
}

/** A material from GLSL, for meshes that stand at the origin. Its fragment shader has `vPoint` and `eye`. */
export function plainMaterial(scene, fragment, bind) {
  const vertexSource =
    'attribute vec3 position; uniform mat4 viewProjection; varying vec3 vPoint; void main() { vPoint = position; gl_Position = viewProjection * vec4(position, 1.0); }'
  const fragmentSource = `precision highp float;\nprecision highp int;\nprecision highp sampler3D;\nvarying vec3 vPoint;\nuniform vec3 eye;\n${fragment}`
  const declared = [...fragmentSource.matchAll(/^uniform (\w+) (\w+)/gm)]
  const namesOf = (isSampler) =>
    declared.filter(([, type]) => type.startsWith('sampler') === isSampler).map((match) => match[2])
  const material = new ShaderMaterial(
    'baseline',
    scene,
    { vertexSource, fragmentSource },
    { attributes: ['position'], uniforms: ['viewProjection', ...namesOf(false)], samplers: namesOf(true) },
  )
  material.onBindObservable.add(() => {
    material.getEffect().setVector3('eye', scene.activeCamera.position)
    bind?.(material.getEffect())
  })
  return material
}

/** The mean over a frame's pixels of a count that a baseline has written as two bytes. */
export const meanCount = ({ mean }) => 255 * (mean[0] + 256 * mean[1])
