// What CaveLight's solver takes, and how the shaders find its results. Places and lengths are in the terrain's own space.

import type { Vec3 } from '../schema.js'

/** The probes along each side of a cascade. */
export const PROBES = 48
/** A fine cascade round the viewer, and a coarse one that reaches the terrain's view distance. */
export const CASCADES = 2
/** A probe is one RGBA8 texel in each of this many layers. */
export const PROBE_LAYERS = 4
/** A surface reads the probes this many spacings out along its normal. */
export const PROBE_LIFT = 0.6
/** Where the probes in the air have less of the weight than this, the light fades to none. */
export const LEAST_AIR = 0.05

/** The texels along each side of a rock map. */
export const ROCK_MAP = 64
/** A surface is tested this far out along its normal: so many voxels, plus this share of its distance from the light. */
export const [ROCK_LIFT, ROCK_LIFT_SLOPE] = [0.3, 0.06]
/** Light fades out between these depths behind the rock's face, in voxels. */
export const [ROCK_FADE_START, ROCK_FADE_END] = [0.4, 1.1]

/** A light, in the terms of the `Light` component. */
export interface LightSource {
  readonly type: 'ambient' | 'directional' | 'point' | 'spot'
  /** Linear, and times its intensity. */
  readonly color: Vec3
  readonly position: Vec3
  /** Of length 1. */
  readonly direction: Vec3
  readonly range: number
  readonly falloff: 'linear' | 'inverseSquare'
  readonly angle: number
}

/** How far the rock is from a light in each direction, as an octahedral map (Engelhardt and Dachsbacher, 2008). */
export interface RockMap {
  /** Where it was cast from: the light's place, or the air beside it if the light is just inside the rock. */
  readonly origin: Vec3
  readonly range: number
  /**
   * A unit direction d, divided by |x| + |y| + |z|, is at uv = d.xz where d.y ≥ 0, and else at (1 − |d.zx|) · sign(d.xz).
   * Corner (i, j) is the direction at uv = 2 (i, j) / ROCK_MAP − 1. Texel (i, j) holds the corners (i, j), (i + 1, j),
   * (i, j + 1) and (i + 1, j + 1), so that one fetch can be filtered. Each is 255 × distance / range, rounded up.
   */
  readonly texels: Uint8Array
}

/**
 * The floats of one point of something that glows: its place, its unit normal, and its radiance times the area that it
 * stands for. With a normal of 0 it shines alike all round, as a flame does, and the area is that of its outline.
 */
export const GLOW_FLOATS = 9

/** A cascade's light. Probe (i, j, k) is at `spacing` × (`first` + (i, j, k)). */
export interface ProbeGrid {
  readonly first: Vec3
  readonly spacing: number
  /** The unit of the indirect light. */
  readonly scale: number
  /**
   * The layers one after another, each with x fastest. A probe in rock is 0 in all of them.
   *
   * Layers 0 to 2 are the x, y and z of two ambient cubes (McTaggart, 2004), as (sky+, sky−, indirect+, indirect−). Sky is
   * the square root of the cosine-weighted share of open sky. Indirect is the cube root of (r + g + b) / `scale`, of the
   * cosine-weighted mean radiance of rock and of what glows.
   * Layer 3 is (r / (r + g + b), g / (r + g + b), the share of the sun that arrives, 1).
   */
  readonly texels: Uint8Array
}
