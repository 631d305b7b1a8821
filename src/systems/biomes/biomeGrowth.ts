import { addComponent, addEntity, entityExists, removeEntity, set } from 'bitecs'
import { checkGrowth } from '../../core/growth/checks.js'
import { growthFields } from '../../core/growth/fields.js'
import { type HypertextureValues, hypertextureFields } from '../../core/hypertexture/model.js'
import { seedOf } from '../../core/props/propTile.js'
import { choice, parseSome, record } from '../../core/schema.js'
import { onAbort } from '../../ecs/lifetime.js'
import * as presets from '../../presets/hypertextures.js'
import type { Context } from '../context.js'
import type { Ground } from '../ground.js'

const PRESETS = { ...presets }
const { body: _, ...lookFields } = hypertextureFields
const { terrain: __, biomes: ___, ...placeFields } = growthFields
const entryFields = {
  preset: choice(Object.keys(PRESETS) as (keyof typeof PRESETS)[]),
  body: record(placeFields),
  ...lookFields,
}

/** The Hypertexture that one entry of a biome's `growth` stands for. */
export function growthOf(entry: object, biome: string, ground: Ground, seed: number, path: string): HypertextureValues {
  const { preset, body, ...own } = parseSome(entryFields, entry, path)
  const place = { ...body, terrain: ground.entity, biomes: [biome] }
  const values = record(hypertextureFields).parse(
    {
      ...(preset && PRESETS[preset]),
      ...own,
      seed: seedOf(`${own.seed ?? 0}`, seed),
      body: { type: 'terrain', ...place },
    },
    path,
  )
  ground.requireKnown({ rocks: body?.rocks ?? [], biomes: [] }, `${path}.body.`)
  checkGrowth(values, values.unit ?? 1, ground.shape.voxelSize, `${path}.`)
  return values
}

/** Gives each growth an entity, which is not saved, until `life` aborts. */
export function sow(
  { world, stores, streamed }: Context,
  all: readonly HypertextureValues[],
  life: AbortSignal,
): number[] {
  return all.map((values) => {
    const eid = addEntity(world)
    streamed.add(eid)
    addComponent(world, eid, set(stores.Hypertexture.columns, values))
    onAbort(life, () => {
      if (streamed.delete(eid) && entityExists(world, eid) && stores.Hypertexture.get(eid)) removeEntity(world, eid)
    })
    return eid
  })
}
