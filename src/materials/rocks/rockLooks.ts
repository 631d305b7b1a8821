import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { type Clock, Flow } from '../../core/flow.js'
import { COLOR_TABLE_BLURS, COLOR_TABLE_WIDTH, createColorTable, mayGlow } from '../../core/material/colormap.js'
import { type ProceduralMaterialValues, textureMatrixOf } from '../../core/material/fields.js'
import { frequenciesOf } from '../../core/material/solidTexture.js'
import { octaveSeed, SEED_MASK } from '../../core/noise.js'
import type { Vec3 } from '../../core/schema.js'
import { MAX_ROCKS } from '../../core/terrain/rocks/rockLayout.js'
import { type DetailBudget, termsWithin } from '../../gpu/detailBudget.js'
import { planeOf } from '../../gpu/instanceTable.js'
import { bindTextures, bytesOf, createList, createTable, updateTexels } from '../../gpu/textures.js'
import { UniformBlock, type UniformTarget, type UniformValues } from '../../gpu/uniformBlock.js'
import { octavesWithin, ProceduralMaterial } from '../procedural/proceduralMaterial.js'
import { definesOf, patternUniformsOf } from '../procedural/shaderInputs.js'
import type { TriplanarMaps } from '../triplanar/triplanarMaps.js'
import type { SideMaps } from '../triplanar/uniforms.js'
import { RockRow, rockTable, rockUniforms } from './uniforms.js'

/** The features that the shader has if any rock needs them. */
export const FEATURES = ['PROCEDURAL_CELLS', 'PROCEDURAL_MOVING', 'PROCEDURAL_TRIPLE', 'PROCEDURAL_PROFILED']

const ROW = /* @__PURE__ */ new UniformBlock('rockRow', RockRow.fields)
const TABLE_WIDTH = (rockTable.stride * rockTable.rowsPerLine) / 4

/** One rock's look. Its material is a solid texture. */
export interface RockLook {
  readonly material: Readonly<ProceduralMaterialValues>
  readonly maps?: { readonly sides: readonly UniformValues<typeof SideMaps>[]; readonly steps: number }
}

interface Entry extends RockLook {
  readonly flow: Flow
  readonly defines: Record<string, boolean>
  /** Rocks with the same key have the same turbulence at every point. */
  readonly noiseKey: string
  readonly colorKey: string
  readonly colors: ReturnType<typeof createColorTable>
}

/** The looks of a terrain's rocks on the GPU: a row of a table for each, and their colormaps in one texture. */
export class RockLooks {
  /** The material of the one rock, and its like, whose noise is cached. */
  readonly cached: ProceduralMaterial
  readonly budget: DetailBudget
  /** Each is called when `defines` has changed. */
  readonly listeners = new Set<() => void>()
  defines: Readonly<Record<string, boolean>> = {}
  voxelSize = 1

  private readonly scene: Scene
  private readonly clock: Clock
  private readonly rows = new Float32Array(4 * TABLE_WIDTH)
  private readonly table: Texture
  private entries: Entry[] = []
  private colors?: Texture
  private maps?: TriplanarMaps
  private cachedRock = 0
  /** What the table was last written for. */
  private written = ''

  constructor(scene: Scene, clock: Clock, budget: DetailBudget) {
    this.scene = scene
    this.clock = clock
    this.budget = budget
    this.cached = new ProceduralMaterial(scene, clock, budget)
    this.table = createList(scene, this.rows, [TABLE_WIDTH, 1])
  }

  get bytes(): number {
    return bytesOf(this.table, this.colors) + this.cached.bytes + (this.maps?.bytes ?? 0)
  }

  get isEmissive(): boolean {
    return this.entries.some(({ material }) => mayGlow(material))
  }

  get cachedSeed(): number {
    return this.cached.values.seed & SEED_MASK
  }

  set(looks: readonly RockLook[], maps?: TriplanarMaps): void {
    const before = this.entries
    this.entries = looks.map((look, rock) => this.entryOf(look, before[rock]))
    this.maps = maps
    if (before.length !== looks.length || this.entries.some(({ colors }, rock) => colors !== before[rock].colors))
      this.uploadColors()
    this.cacheRock(Math.min(this.cachedRock, looks.length - 1))
    const features = FEATURES.map((name) => [name, this.entries.some(({ defines }) => defines[name])])
    const defines = {
      ...Object.fromEntries(features),
      ROCKS_MAPPED: maps !== undefined,
      MAPS_TILED: maps?.isTiled ?? false,
    }
    if (JSON.stringify(defines) === JSON.stringify(this.defines)) return
    this.defines = defines
    for (const listener of this.listeners) listener()
  }

  /** Gives the noise cache to the rock for which it saves most. `shares` are how much of the view each has. */
  prefer(shares: readonly number[]): void {
    const savings = this.entries.map(({ noiseKey, material, defines }, rock) => {
      if (defines.PROCEDURAL_CELLS || defines.PROCEDURAL_MOVING || defines.PROCEDURAL_TRIPLE) return 0
      const share = this.entries.reduce(
        (sum, other, i) => sum + (other.noiseKey === noiseKey ? (shares[i] ?? 0) : 0),
        0,
      )
      // A cache takes many frames to fill, so two rocks must not trade it back and forth.
      return share * (material.octaves - 2) * (rock === this.cachedRock ? 1.5 : 1)
    })
    const best = savings.indexOf(Math.max(...savings))
    if (best !== this.cachedRock && savings[best] > 0) this.cacheRock(best)
  }

  /** Brings the table up to date with the time, the budget and the terrain's place. */
  update(worldFromTerrain: Matrix): void {
    const { entries, budget, rows } = this
    const isInWorld = entries.some(({ material }) => material.space === 'world')
    const state = JSON.stringify([
      budget.share,
      entries.map(({ flow }) => flow.phase),
      isInWorld && [...worldFromTerrain.m],
    ])
    if (state === this.written) return
    this.written = state
    for (const [rock, entry] of entries.entries())
      rows.set(this.rowOf(entry, worldFromTerrain), rock * rockTable.stride)
    // Until they are meshed anew, chunks may name rocks that have gone.
    for (let rock = entries.length; rock < MAX_ROCKS; rock++)
      rows.copyWithin(rock * rockTable.stride, 0, rockTable.stride)
    updateTexels(this.table, rows, TABLE_WIDTH, 1)
  }

  bind(target: UniformTarget, corner: Vec3, worldFromTerrain: Matrix): void {
    const { voxelSize, maps } = this
    rockUniforms.bind(target, {
      worldFromTerrain,
      corner,
      voxelSize,
      count: this.entries.length,
      texelSize: maps?.uniforms.texelSize ?? 1,
    })
    bindTextures(target, { [rockTable.name]: this.table, rockColors: this.colors as Texture, ...maps?.textures })
    this.cached.bindCache(target, this.cachedSeed)
  }

  dispose(): void {
    for (const owned of [this.table, this.colors, this.cached]) owned?.dispose()
  }

  private entryOf(look: RockLook, before?: Entry): Entry {
    const { material } = look
    const flow = before?.flow ?? new Flow(this.clock)
    flow.setRates(material)
    const { colormap, roughness, metallic, emission, octaves, frequencyFactor, amplitudeFactor, space, drift } =
      material
    const colorKey = JSON.stringify([colormap, roughness, metallic, emission])
    const noise = [octaves, frequencyFactor, amplitudeFactor, space, drift, material.seed, frequenciesOf(material)]
    return {
      ...{ ...look, flow, colorKey },
      defines: definesOf(material, material.speed !== 0 || flow.phase.time !== 0),
      noiseKey: JSON.stringify([noise, textureMatrixOf(material)]),
      colors: before?.colorKey === colorKey ? before.colors : createColorTable(material),
    }
  }

  private uploadColors(): void {
    const { entries } = this
    const size = entries[0].colors.texels.length
    const texels = new Uint8Array(size * entries.length)
    for (const [rock, { colors }] of entries.entries()) texels.set(colors.texels, rock * size)
    this.colors?.dispose()
    this.colors = createTable(this.scene, texels, [COLOR_TABLE_WIDTH, 2 * COLOR_TABLE_BLURS * entries.length])
    this.colors.wrapU = Constants.TEXTURE_WRAP_ADDRESSMODE
  }

  private cacheRock(rock: number): void {
    const { material } = this.entries[rock]
    this.cachedRock = rock
    this.written = ''
    // The cache of a material with no bump has no gradients, and the rocks' shader filters by them.
    this.cached.set({ ...material, bump: Math.max(material.bump, 1e-3) })
  }

  private rowOf({ material, maps, flow, defines, colors, noiseKey }: Entry, worldFromTerrain: Matrix): Float32Array {
    const { share } = this.budget
    const own = Matrix.FromArray(textureMatrixOf(material))
    const textureFromTerrain = material.space === 'world' ? worldFromTerrain.multiply(own) : own
    const [x, y, z] = [0, 1, 2].map((axis) => planeOf(textureFromTerrain, axis))
    const pattern = patternUniformsOf(material, [1, 1, colors.brightest], 1)
    return ROW.pack({
      material: {
        pattern: { ...pattern, ...flow.phase, octaves: octavesWithin(material, share) },
        ...{ x, y, z, seed: octaveSeed(material.seed, 0), isTriple: defines.PROCEDURAL_TRIPLE },
        isCached: noiseKey === this.entries[this.cachedRock].noiseKey,
      },
      parallaxSteps: maps ? termsWithin(maps.steps, share) : 0,
      sides: maps?.sides ?? [],
    })
  }
}
