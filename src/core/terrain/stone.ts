import type { Vec3 } from '../schema.js'

/** Of terrain that has no material of its own, in linear light. */
export const STONE_ALBEDO: Vec3 = [0.4, 0.38, 0.35]
