// Solid textures after Ken Perlin (1985): a colormap over a simple pattern that turbulence has disturbed.
import { noise, octaveSeed, octaveWeights } from './noise.js'
import { locate, mix } from './scalar.js'
import { type Color, choice, color, list, number, perAxis, record, seed, type ValuesOf, type Vec3 } from './schema.js'

/** In the order that solidTexture.glsl and solidTexture.wgsl number them. */
export const PATTERNS = ['noise', 'gradient', 'cylinder', 'sphere'] as const

export const solidTextureFields = {
  /** The undisturbed pattern: none (agate), layers along x (marble), rings round y (wood), or shells. */
  pattern: choice(PATTERNS, 'gradient'),
  /** How one period of the pattern runs through the colormap: once, or there and back. */
  profile: choice(['ramp', 'triangle', 'sine'], 'ramp'),
  /** Periods of the pattern per unit of the model. Raising it makes the whole texture finer. */
  scale: number(1, { above: 0 }),
  /** How far the noise shifts the pattern, in periods. */
  turbulence: number(1, { min: 0 }),
  /** Features of the first octave per period, along each axis. Unequal ones stretch the grain. */
  frequency: perAxis([1, 1, 1], { min: 0 }),
  /** Layers of noise. Each adds finer detail and costs one more evaluation per pixel. */
  octaves: number(4, { whole: true, min: 1, max: 10 }),
  /** Each octave's frequency over the last one's. */
  frequencyFactor: number(2, { above: 0, max: 16 }),
  /** Each octave's amplitude over the last one's. Raising it makes the noise rougher. */
  amplitudeFactor: number(0.5, { above: 0, max: 2 }),
  /** Colours at positions in 0–1, linear between them. */
  colormap: list(record({ position: number(undefined, { min: 0, max: 1 }), color: color() }), { min: 1, max: 256 }, [
    { position: 0, color: [0.3, 0.31, 0.35] },
    { position: 0.12, color: [0.85, 0.85, 0.86] },
    { position: 0.85, color: [0.95, 0.94, 0.92] },
    { position: 1, color: [0.3, 0.31, 0.35] },
  ]),
  /** How many times the colormap fits in one run of the profile. */
  repeat: number(1, { whole: true, min: 1, max: 64 }),
  /** Picks another block of the same stone. */
  seed: seed(),
}

export type SolidTexture = ValuesOf<typeof solidTextureFields>

const PROFILES: Record<SolidTexture['profile'], (phase: number) => number> = {
  ramp: (phase) => phase,
  triangle: (phase) => 1 - Math.abs(2 * phase - 1),
  sine: (phase) => (1 - Math.cos(2 * Math.PI * phase)) / 2,
}

/** The disturbed pattern at a point, in periods. */
export function solidPhase(texture: SolidTexture, point: Vec3): number {
  const [x, y, z] = point.map((part) => part * texture.scale)
  const [fx, fy, fz] = texture.frequency
  let turbulence = 0
  octaveWeights(texture.octaves, texture.amplitudeFactor).forEach((weight, octave) => {
    const scale = texture.frequencyFactor ** octave
    turbulence += weight * noise(x * fx * scale, y * fy * scale, z * fz * scale, octaveSeed(texture.seed, octave))
  })
  const pattern = { noise: 0.5, gradient: x, cylinder: Math.hypot(x, z), sphere: Math.hypot(x, y, z) }[texture.pattern]
  return pattern + texture.turbulence * turbulence
}

/** The colour at a phase of the pattern. */
export function compileColormap({ colormap, profile, repeat }: SolidTexture): (phase: number) => Color {
  const stops = colormap.toSorted((a, b) => a.position - b.position)
  const keys = stops.map((stop) => stop.position)
  return (phase) => {
    const [below, above, share] = locate(keys, (PROFILES[profile](phase - Math.floor(phase)) * repeat) % 1)
    return stops[below].color.map((part, i) => mix(part, stops[above].color[i], share)) as Color
  }
}

/** One period of the pattern as RGBA8 texels. */
export function createColorTable(texture: SolidTexture, width: number): Uint8Array {
  const colorAt = compileColormap(texture)
  const texels = new Uint8ClampedArray(width * 4)
  for (let i = 0; i < width; i++)
    texels.set(
      [...colorAt((i + 0.5) / width), 1].map((part) => part * 255),
      i * 4,
    )
  return new Uint8Array(texels.buffer)
}

export const proceduralMaterialFields = {
  ...solidTextureFields,
  /** 0 is polished and 1 is matt. */
  roughness: number(0.35, { min: 0, max: 1 }),
  /** How steep the turbulence looks as relief. 0 leaves the surface smooth, and 1 is about a 45° slope. */
  bump: number(0, { min: 0, max: 10 }),
}

export type ProceduralMaterialValues = ValuesOf<typeof proceduralMaterialFields>
