import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { EmbeddedModel } from '../core/level/embeddedModel.js'
import { automatic, mismatch, number, text, type ValuesOf } from '../core/schema.js'

/** A URL, a file, a model among the files that it refers to, or one of the game's own meshes or nodes. */
export type ModelSource = string | File | readonly File[] | TransformNode | EmbeddedModel

function parseSource(value: unknown, path: string): ModelSource {
  if (value instanceof URL) return value.href
  if (value instanceof EmbeddedModel) return value
  if (value instanceof TransformNode || value instanceof File || (typeof value === 'string' && value.trim()))
    return value
  if (Array.isArray(value) && value.length > 0 && value.every((file) => file instanceof File)) {
    return Object.isFrozen(value) ? value : Object.freeze([...value])
  }
  throw mismatch(path, 'a URL, a File, or a Babylon mesh or node', value)
}

export const modelSchema = {
  name: 'Model',
  fields: {
    /** A glTF, GLB, OBJ, STL or PLY to load, or a mesh or node to borrow. `null` is a ball of diameter 1. */
    source: automatic({ kind: 'asset', byReference: true, parse: parseSource }),
    /** Centres the model on its entity and makes its longest side this many units. `null` leaves it as it is. */
    size: automatic(number(undefined, { above: 0 })),
    /** The name of an animation in the loaded file, to play in a loop. `null` plays none. */
    animation: automatic(text()),
  },
}

export type ModelValues = ValuesOf<typeof modelSchema.fields>
