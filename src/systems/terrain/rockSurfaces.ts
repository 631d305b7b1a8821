import { materialField, type ProceduralMaterialValues } from '../../core/material/fields.js'
import type { TriplanarValues } from '../../core/material/mapLayer.js'
import type { RockValues } from '../../core/terrain/rocks/rocks.js'
import { STONE_ALBEDO } from '../../core/terrain/stone.js'
import type { Stores } from '../../ecs/stores.js'

/** What a rock is drawn with. */
export interface RockSurface {
  readonly material: Readonly<ProceduralMaterialValues>
  readonly maps?: Readonly<TriplanarValues>
}

export const STONE = /* @__PURE__ */ materialField.parse(
  {
    pattern: 'noise',
    octaves: 1,
    roughness: 0.9,
    colormap: [{ position: 0, color: STONE_ALBEDO.map((part) => part ** (1 / 2.2)) }],
  },
  'stone',
)

/** A rock with no look of its own has its entity's, as has the first of the biomes' rocks if the entity has one. */
export function surfacesOf(kinds: readonly RockValues[], stores: Stores, entity: number): RockSurface[] {
  const own = { material: stores.ProceduralMaterial.get(entity), maps: stores.TriplanarMaps.get(entity) }
  const replacesFirst = stores.IsoTerrain.get(entity)?.rocks === null && Boolean(own.material ?? own.maps)
  return kinds.map((kind, rock) => {
    const { material, maps } = (kind.material ?? kind.maps) && !(rock === 0 && replacesFirst) ? kind : own
    return { material: material ?? STONE, maps: maps ?? undefined }
  })
}
