import { mix } from './scalar.js'
import { automatic, choice, type Field, type Fields, number, record, type ValuesOf } from './schema.js'

/** The share of a fibre's diffuse light that goes by its facet's normal, and how much of the coat's normal is added to that. */
export const FACETED = 0.5
export const COAT_PULL = 1.5

/** A group of settings that is off while it is `null`. */
export function settings<F extends Fields>(fields: F): Field<ValuesOf<F> | null> {
  return automatic({ ...record(fields), initial: record(fields).parse({}, 'initial') })
}

export const phongFields = {
  /** `'phong'` is lit by the scene's lights; `'none'` shows the colours as they are. */
  shading: choice(['none', 'phong'], 'phong'),
  /** The strength of highlights. */
  specular: number(0.1, { min: 0, max: 1 }),
  /** Raising it makes highlights smaller. */
  specularPower: number(32, { min: 1, max: 1024 }),
  /** The length of the self-shadow rays towards the two strongest lights. 0 turns self-shadowing off. */
  selfShadow: number(0, { min: 0, max: 1 }),
}

/** What any lit medium can take in place of Phong's model. */
export const modelFields = {
  /** Lights it as a `PBRMaterial` of the same colour is lit. With `fibers` or `scattering`, they take the lights as PBR does. */
  pbr: settings({
    /** Raising it spreads the highlights. */
    roughness: number(0.9, { min: 0, max: 1 }),
    /** At 1 it reflects in its own colour, and has no diffuse light. */
    metallic: number(0, { min: 0, max: 1 }),
  }),
  /** Lights translucent matter as cloud or smoke, which shadows itself and passes light on. Its colour is then its albedo. */
  scattering: settings({
    /** Raising it sends more light onwards, for a silver lining. Cloud has about 0.8, and smoke 0.3. */
    anisotropy: number(0.6, { min: -0.9, max: 0.9 }),
    /** The share that shows of the light that is scattered more than once. */
    multiple: number(1, { min: 0, max: 4 }),
  }),
}

export const fiberFields = {
  /** Lights an opaque look as strands that lie along its vectors, such as fur or grass. */
  fibers: settings({
    /** The share of the layers' height over which the strands fade out towards their tips. */
    softTips: number(0.4, { min: 0, max: 1 }),
    /** How much of a light behind the strands shines through them. */
    translucency: number(0.5, { min: 0, max: 2 }),
  }),
}

/** How a ray-marched medium is lit. */
export const shadingFields = { ...phongFields, ...modelFields }

type Models = ValuesOf<typeof modelFields & typeof fiberFields>
export type Shading = ValuesOf<typeof phongFields> & Partial<Models>

/** The shading that is `share` of the way from one to another. A model that only one of them has changes halfway. */
export function mixShadings(from: Shading, to: Shading, share: number): Shading {
  const mixModels = <K extends keyof Models>(name: K): Models[K] => {
    const [first, second] = [from[name], to[name]] as (Record<string, number> | null | undefined)[]
    if (!first || !second) return ((share > 0.5 ? second : first) ?? null) as Models[K]
    return Object.fromEntries(Object.keys(first).map((key) => [key, mix(first[key], second[key], share)])) as Models[K]
  }
  return {
    shading: (share > 0.5 ? to : from).shading,
    specular: mix(from.specular, to.specular, share),
    specularPower: mix(from.specularPower, to.specularPower, share),
    selfShadow: mix(from.selfShadow, to.selfShadow, share),
    pbr: mixModels('pbr'),
    scattering: mixModels('scattering'),
    fibers: mixModels('fibers'),
  }
}

/** Without the models that do not apply: fibres are opaque, and only translucent matter scatters, which is its self-shadow. */
export function shadingFor(isOpaque: boolean, given: Shading): Shading {
  const isLit = given.shading === 'phong'
  const scattering = isLit && !isOpaque ? given.scattering : null
  return {
    ...given,
    selfShadow: scattering ? 0 : given.selfShadow,
    pbr: isLit ? given.pbr : null,
    fibers: isLit && isOpaque ? given.fibers : null,
    scattering,
  }
}
