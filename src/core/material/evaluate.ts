import { sampleImage } from '../image.js'
import { type Color, mismatch, type Vec3 } from '../schema.js'
import { compileColormap, type Finish } from './colormap.js'
import { type ProceduralMaterialValues, showsImage } from './fields.js'
import { compileParticles } from './particleColor.js'
import { reliefScaleOf } from './relief.js'
import { createPalette } from './spectrum.js'
import { compileChannels, paletteColor } from './spectrumColor.js'
import { brightnessOf, compileTiling } from './tiledPhoto.js'
import { compileTurbulence, solidPosition } from './turbulence.js'

export interface MaterialSample {
  readonly finish: Finish
  /** The relief, in units of texture space at a `bump` of 1. */
  readonly height: number
}

/** A material at a point of texture space, unfiltered. Images, fits and particles lie in the xy plane, with y down. */
export function compileMaterial(values: ProceduralMaterialValues, time = 0): (point: Vec3) => MaterialSample {
  const patternAt = compilePattern(values, time)
  const scatter = compileParticles(values.particles, values.seed)
  const relief = reliefScaleOf(values)
  return (point) => {
    const { finish, height } = patternAt(point)
    if (values.particles.length > 0) finish.splice(0, 3, ...scatter(point[0], point[1], finish as Color).slice(0, 3))
    return { finish, height: height * relief }
  }
}

function compilePattern(values: ProceduralMaterialValues, time: number): (point: Vec3) => MaterialSample {
  const { pattern, spectrum, image, roughness, metallic, emission, noiseAmplitude } = values
  const turbulenceAt = compileTurbulence(values, time)
  if (pattern === 'fitted' && spectrum) {
    const [channelsAt, palette] = [compileChannels(spectrum, values.seed, time), createPalette(spectrum)]
    const channels: Vec3 = [0, 0, 0]
    return (point) => {
      channelsAt(point[0], point[1], values.mapping === 'solid' ? point[2] : 0, channels)
      return { finish: [...paletteColor(palette, channels), 1, roughness, metallic, emission], height: channels[0] }
    }
  }
  if (showsImage(values)) {
    if (!image || typeof image === 'string') throw mismatch('image', 'pixels here, { width, height, data }', image)
    if (pattern === 'tiled') {
      const colorAt = compileTiling(image, values, values.seed)
      return (point) => {
        const color = colorAt(point[0] - time * values.drift[0], point[1] - time * values.drift[1])
        return { finish: [...color, roughness, metallic, emission], height: brightnessOf(color) }
      }
    }
    return (point) => {
      const shifts = [0, 1].map((axis) => turbulenceAt(point, axis))
      const [x, y] = shifts.map((shift, axis) => image.width * (point[axis] + (noiseAmplitude * shift) / 2))
      return { finish: [...sampleImage(image, x, y), roughness, metallic, emission], height: shifts[0] }
    }
  }
  const finishAt = compileColormap(values)
  return (point) => {
    const turbulence =
      values.components === 3 ? [0, 1, 2].map((axis) => turbulenceAt(point, axis)) : [turbulenceAt(point)]
    return { finish: finishAt(solidPosition(values, point, turbulence)), height: turbulence[0] }
  }
}
