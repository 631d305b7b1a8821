import { choice, number, type ValuesOf } from './schema.js'

/** How a ray-marched medium is lit. */
export const shadingFields = {
  /** `'phong'` is lit by the scene's lights; `'none'` shows the colours as they are. */
  shading: choice(['none', 'phong'], 'phong'),
  /** The strength of highlights. */
  specular: number(0.1, { min: 0, max: 1 }),
  /** Raising it makes highlights smaller. */
  specularPower: number(32, { min: 1, max: 1024 }),
  /** The length of the self-shadow rays towards the two strongest lights. 0 turns self-shadowing off. */
  selfShadow: number(0, { min: 0, max: 1 }),
}

export type Shading = ValuesOf<typeof shadingFields>
