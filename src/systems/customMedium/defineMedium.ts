import { customSchemaOf, type MediumDefinition, type MediumField } from '../../components/customMedium.js'
import { type Color, FieldError, type Vec3 } from '../../core/schema.js'
import type { Shading } from '../../core/shading.js'
import { LazyCode, LazySystem } from '../../ecs/lazySystem.js'
import { Store } from '../../ecs/store.js'
import { isHeadless } from '../../gpu/device.js'
import { hosts } from '../host.js'

/** A bitECS component with a column for each field of a game's medium, and for those that all such media have. */
export type MediumComponent<F extends Record<string, MediumField> = Record<never, MediumField>> = {
  readonly [K in keyof F]: { float: number; int: number; bool: boolean; vec3: Vec3; color: Color }[F[K]['type']][]
} & {
  readonly size: Vec3[]
  readonly featureSize: (number | null)[]
  readonly shading: Shading['shading'][]
  readonly selfShadow: number[]
  readonly pbr: ({ roughness: number; metallic: number } | null)[]
  readonly scattering: ({ anisotropy: number; multiple: number } | null)[]
}

/** It has the shader compiler. */
const CODE = /* @__PURE__ */ new LazyCode(() => import('./customMedium.js'))

/** Adds a medium of the game's own to what `createMesoscape` has returned, and gives its component. */
export function defineMedium<const F extends Record<string, MediumField> = Record<never, MediumField>>(
  meso: { readonly components: object },
  definition: MediumDefinition<F>,
): MediumComponent<F> {
  const host = hosts.get(meso)
  if (!host) throw new TypeError('defineMedium takes what createMesoscape returns, then a definition')
  host.requireAlive()
  const { context, media, systems } = host
  const schema = customSchemaOf(definition)
  if (schema.name in context.stores)
    throw new FieldError('definition.name', `is "${schema.name}", which this world has already: choose another`)
  const store = new Store(context.world, schema, context.status.report)
  // Levels, the panel, blending and removals go through all the stores.
  Object.assign(context.stores, { [schema.name]: store })
  systems.push(
    new LazySystem(context, store, {
      code: isHeadless(context.scene.getEngine()) ? undefined : CODE,
      build: ({ customMediumSystem }) => customMediumSystem(context, media, store, schema),
    }),
  )
  return store.columns as unknown as MediumComponent<F>
}
