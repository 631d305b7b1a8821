import type { Material } from '@babylonjs/core/Materials/material.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { PlainMaterial } from '../../core/level/embeddedModel.js'
import type { Field } from '../../core/schema.js'
import { choice, color, flag, number, parseSome, record } from '../../core/schema.js'
import { lampPluginOf } from '../../materials/lamps/lampPlugin.js'

const KINDS = { standard: StandardMaterial, pbr: PBRMaterial }

/** Serialised keys that do not affect appearance, or that are checked separately. */
const IGNORED =
  /^(name|id|uniqueId|tags|metadata|plugins|imageProcessingConfiguration|_imageProcessingConfiguration|checkReady\w+)$/

/** Numeric properties that can be null or undefined on a new material, so their type cannot be read from it. */
const UNSET_NUMBERS = ['metallic', 'roughness', 'transparencyMode', 'sideOrientation']

/** Calls `use` with a new material of a kind, and what it serialises to. */
function withDefaultMaterial<T>(
  type: PlainMaterial['type'],
  scene: Scene,
  use: (blank: Material, serialised: Record<string, unknown>) => T,
): T {
  const blank = new KINDS[type]('blank', scene)
  try {
    return use(blank, blank.serialize())
  } finally {
    blank.dispose()
  }
}

/**
 * A material as data. Throws, naming the reason, unless it is a `StandardMaterial` or `PBRMaterial` that differs from
 * the defaults only in numbers, flags and colours.
 */
export function describeMaterial(material: Material): PlainMaterial {
  const type = (['standard', 'pbr'] as const).find((each) => material.constructor === KINDS[each])
  if (!type) throw new Error(`is a ${material.getClassName()}`)
  if (material.getActiveTextures().length > 0) throw new Error('has textures')
  return withDefaultMaterial(type, material.getScene(), (blank, defaults) => {
    const own = material.serialize()
    // Lamps raise this, and will again where the level is loaded.
    own.maxSimultaneousLights = lampPluginOf(material)?.ownLimit ?? own.maxSimultaneousLights
    const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b)
    const plugin = Object.keys(own.plugins ?? {}).find(
      (name) => !/^Mesoscape(Fog|Lamp)/.test(name) && differs(own.plugins[name], Object(defaults.plugins)[name]),
    )
    if (plugin) throw new Error(`uses ${plugin}`)
    const entries = Object.keys(own)
      .filter((key) => !IGNORED.test(key) && differs(own[key], defaults[key]))
      .map((key) => {
        const name = propertyOf(blank, key)
        const value = key === 'maxSimultaneousLights' ? own[key] : Reflect.get(material, name)
        if (value instanceof Color3) return [name, value.asArray()]
        if (typeof value !== 'number' && typeof value !== 'boolean') throw new Error(`has its own ${key}`)
        return [name, value]
      })
    return { type, properties: Object.fromEntries(entries) }
  })
}

/** Babylon serialises some properties under other names: `diffuseColor` as `diffuse`. */
function propertyOf(material: Material, key: string): string {
  const plain = key.replace(/^_/, '')
  return Reflect.get(material, `${plain}Color`) instanceof Color3 ? `${plain}Color` : plain
}

/** Takes only what a new material already has as a number, a flag or a colour, so that a level can set nothing else. */
export function plainMaterialField(scene: Scene): Field<PlainMaterial> {
  const outline = record({ type: choice(['standard', 'pbr']), properties: { kind: 'data', parse: (value) => value } })
  return {
    kind: 'data',
    parse(value, path) {
      const { type, properties } = outline.parse(value, path)
      return withDefaultMaterial(type, scene, (blank, defaults) => {
        const names = [
          ...Object.keys(defaults)
            .filter((key) => !IGNORED.test(key))
            .map((key) => propertyOf(blank, key)),
          ...UNSET_NUMBERS,
        ]
        const entries = names.flatMap((name): [string, Field<unknown>][] => {
          const own = Reflect.get(blank, name)
          if (own instanceof Color3) return [[name, color()]]
          if (typeof own === 'boolean') return [[name, flag(own)]]
          return typeof own === 'number' || UNSET_NUMBERS.includes(name) ? [[name, number()]] : []
        })
        return {
          type,
          properties: parseSome(Object.fromEntries(entries), properties, `${path}.properties`),
        } as PlainMaterial
      })
    },
  }
}

export function buildMaterial({ type, properties }: PlainMaterial, name: string, scene: Scene): Material {
  const material = new KINDS[type](name, scene)
  for (const [key, value] of Object.entries(properties))
    Reflect.set(material, key, Array.isArray(value) ? Color3.FromArray(value) : value)
  return material
}
