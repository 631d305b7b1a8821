import type { ValuesOf, Vec3 } from '../../schema.js'
import { gridFields } from '../buildFields.js'
import { pointAt } from '../lattice.js'
import type { Volume } from '../volume.js'
import { isNanoVdb, nanoVdbGrids } from './nanoVdb.js'
import { isOpenVdb, openVdbGrids } from './openVdb.js'
import type { StoredGrid } from './tree.js'

/** One grid of an OpenVDB or NanoVDB file. */
export interface VolumeGrid {
  name: string
  /** OpenVDB's name for its values, such as `'float'` or `'vec3s'`. */
  type: string
  /** Such as `'fog volume'`, `'level set'` or `'unknown'`. */
  class: string
  /** Why it cannot be read. A grid that has this has none of what follows. */
  refusal?: string
  background?: number | Vec3
  spacing?: Vec3
  activeVoxels?: number
  /** The box round the active voxels, if there are any: its size, and its first voxel's index and place. */
  dims?: Vec3
  indexMin?: Vec3
  origin?: Vec3
}

export type GridChoice = Partial<ValuesOf<typeof gridFields>>

export interface ChosenGrids {
  readonly main: StoredGrid
  readonly temperature?: StoredGrid
  readonly color?: StoredGrid
}

export function isVdb(bytes: Uint8Array): boolean {
  return isOpenVdb(bytes) || isNanoVdb(bytes)
}

function gridsOf(bytes: Uint8Array): StoredGrid[] {
  return isOpenVdb(bytes) ? openVdbGrids(bytes) : nanoVdbGrids(bytes)
}

export function listGrids(bytes: Uint8Array): VolumeGrid[] {
  if (!isVdb(bytes)) throw new Error('it is not an OpenVDB or NanoVDB file, and only those have grids')
  return gridsOf(bytes).map(({ open, refusal, ...head }) => {
    if (refusal) return { ...head, refusal: `it ${refusal}` }
    const tree = open()
    const { count, min, max } = tree.active
    const dims = max.map((last, axis) => last - min[axis] + 1) as Vec3
    return {
      ...head,
      background: tree.background.length === 1 ? tree.background[0] : ([...tree.background] as Vec3),
      spacing: tree.spacing,
      activeVoxels: count,
      ...(count > 0 && { dims, indexMin: min, origin: pointAt(tree, min) }),
    }
  })
}

export function kindOf(grid: StoredGrid): Volume['kind'] {
  if (grid.class === 'level set') return 'levelSet'
  return grid.class === 'fog volume' || grid.name.toLowerCase() === 'density' ? 'fog' : undefined
}

const isVector = ({ type }: StoredGrid): boolean => type.startsWith('vec')

export function chooseGrids(bytes: Uint8Array, choice: GridChoice): ChosenGrids {
  const grids = gridsOf(bytes)
  const readable = grids.filter(({ refusal }) => !refusal)
  const [scalars, vectors] = [readable.filter((grid) => !isVector(grid)), readable.filter(isVector)]
  const usual = (among: StoredGrid[], ...names: string[]): StoredGrid | undefined =>
    names.flatMap((name) => among.filter((grid) => grid.name.toLowerCase() === name))[0]

  function named(option: keyof GridChoice, among: StoredGrid[]): StoredGrid | undefined {
    const name = gridFields[option].parse(choice[option] ?? null, option)
    if (name === null) return undefined
    const grid = grids.find((each) => each.name === name)
    if (!grid)
      throw new Error(`it has no grid "${name}"; its grids are ${grids.map((each) => `"${each.name}"`).join(', ')}`)
    if (grid.refusal) throw new Error(`its grid "${name}" ${grid.refusal}`)
    if (!among.includes(grid))
      throw new Error(`its grid "${name}" holds ${grid.type} values, which cannot be a ${option}`)
    return grid
  }

  const asked = named('grid', readable)
  const colors = usual(vectors, 'cd', 'color', 'colour')
  const main = asked ?? usual(scalars, 'density') ?? scalars[0] ?? colors ?? vectors[0]
  if (!main)
    throw new Error(grids.map(({ name, refusal }) => `its grid "${name}" ${refusal}`).join('; ') || 'it has no grids')
  const glowing = main.class === 'level set' ? undefined : usual(scalars, 'flame', 'flames', 'temperature')
  return {
    main,
    temperature: named('temperatureGrid', scalars) ?? (asked ? undefined : glowing),
    color: named('colorGrid', vectors) ?? (isVector(main) ? main : asked ? undefined : colors),
  }
}
