import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { hypertextureSchema } from '../../components/hypertexture.js'
import { Flow, type Phase } from '../../core/flow.js'
import { type HypertextureLook, type HypertextureValues, looksOf } from '../../core/hypertexture/model.js'
import { createShapeSheet, SHAPE_SHEET_WIDTH } from '../../core/hypertexture/shapeFunction.js'
import { inLongestSides } from '../../core/hypertexture/unit.js'
import type { VectorField } from '../../core/hypertexture/vectorField.js'
import { idOf } from '../../core/identity.js'
import { short } from '../../core/scalar.js'
import { FieldError } from '../../core/schema.js'
import { mixTransfers } from '../../core/transfer.js'
import { scaled } from '../../core/vector.js'
import type { Jobs } from '../../ecs/jobs.js'
import { LazyCode } from '../../ecs/lazySystem.js'
import { onAbort, until } from '../../ecs/lifetime.js'
import { Shared } from '../../ecs/shared.js'
import type { Surface } from '../../ecs/surfaces.js'
import type { Resource, System, Usage } from '../../ecs/system.js'
import { createTable } from '../../gpu/textures.js'
import type { ProceduralMaterial } from '../../materials/procedural/proceduralMaterial.js'
import type { Bending } from '../../render/media/bending/bending.js'
import { type HypertextureParts, hypertextureMedium } from '../../render/media/hypertexture/hypertextureMedium.js'
import type { Context } from '../context.js'
import type { Terrains } from '../ground.js'
import type { Growth } from '../growth/growth.js'
import { type Media, MediumSlot, mediumSystem, Transfers } from '../media.js'
import { aspectOf, type BodyCaches, isMadeFromModel, modelBody, ownBody, type PlacedBody, scalesOf } from './body.js'

interface Caches extends BodyCaches {
  readonly sheets: Shared<string, HypertextureParts['sheet']>
  readonly grids: Shared<VectorField | null, Texture>
  readonly transfers: Transfers
}

/** A body with a `unit` is made anew when its entity has been stretched by more than this share. */
const MOST_STRETCH = 0.05

function unitShareOf(unit: number | null, { root, rootFromUnit }: PlacedBody): number {
  if (unit === null) return 1
  return short(unit / Math.max(...scalesOf(rootFromUnit.multiply(root.computeWorldMatrix())), 1e-9))
}

/** A terrain is a PBR surface, and so is what grows on it, or it would not match the colour that it fades to. */
function litAsGround(values: Readonly<HypertextureValues>): HypertextureValues {
  const { pbr, morphTarget } = values
  const matte = { roughness: 0.9, metallic: 0 }
  return { ...values, pbr: pbr ?? matte, morphTarget: morphTarget && { ...morphTarget, pbr: morphTarget.pbr ?? matte } }
}

/** Only a hypertexture on a terrain downloads this. */
const GROWTH_CODE = /* @__PURE__ */ new LazyCode(() => import('../growth/growth.js'))

const BENDING_CODE = /* @__PURE__ */ new LazyCode(() => import('../../render/media/bending/bending.js'))

/** What hypertextures use of other components. */
interface Neighbours {
  readonly terrains: Terrains
  proceduralOf(eid: number): ProceduralMaterial | undefined
}

export function hypertextureSystem(
  context: Context,
  media: Media,
  neighbours: Neighbours,
): System<typeof hypertextureSchema.fields> {
  const { Hypertexture, Model } = context.stores
  const caches: Caches = {
    fields: new Shared(),
    colors: new Shared(),
    sheets: new Shared(),
    grids: new Shared(),
    transfers: new Transfers(),
  }
  Hypertexture.follow(Model)
  return mediumSystem(
    context,
    media,
    Hypertexture,
    (eid, life, jobs) => new HypertextureResource(context, caches, new MediumSlot(media, eid, life), neighbours, jobs),
    { after: ['IsoTerrain', 'Model', 'ProceduralMaterial'], caches: Object.values(caches) },
  )
}

class HypertextureResource implements Resource<HypertextureValues> {
  private readonly context: Context
  private readonly caches: Caches
  private readonly slot: MediumSlot
  private readonly neighbours: Neighbours
  private readonly jobs: Jobs
  /** Of the look, and of the one that it morphs to. */
  private readonly flows: Flow[]
  private look?: Pick<HypertextureParts, 'values' | 'sheet' | 'grid' | 'transfer'>
  private placed?: PlacedBody
  private growth?: Growth
  private bending?: Bending
  private isBent = false
  private bodyKey?: unknown
  /** `unit` in longest sides of the body, as it is shown. */
  private unitShare = 1

  constructor(context: Context, caches: Caches, slot: MediumSlot, neighbours: Neighbours, jobs: Jobs) {
    this.context = context
    this.caches = caches
    this.slot = slot
    this.neighbours = neighbours
    this.jobs = jobs
    this.flows = [new Flow(context.clock), new Flow(context.clock)]
  }

  apply(values: Readonly<HypertextureValues>, changed: ReadonlySet<keyof HypertextureValues>): void {
    if (this.isBent !== (values.bending !== null)) this.bend(values.bending)
    // A game writes this in every frame, and it is read from the store.
    else if (changed.size === 1 && changed.has('bending')) return
    this.flows[0].setRates(values)
    this.flows[1].setRates(values.morphTarget ?? values)
    this.jobs.start(
      'look',
      (signal) => this.prepareLook(values.body.type === 'terrain' ? litAsGround(values) : { ...values }, signal),
      (look) => {
        this.look = look
        this.show()
      },
    )
    this.updateBody(values)
    if (values.unit === null || values.body.type === 'terrain') this.jobs.clear('size')
    else
      this.jobs.start(
        'size',
        () => undefined,
        (_, life) => this.context.clock.listen(life, () => this.followSize(values)),
      )
  }

  isReady(): boolean {
    return [this.slot.isReady(), this.growth?.isReady() ?? true].every(Boolean)
  }

  measure(): Usage {
    const { placed, look } = this
    return {
      resources: [placed?.body, placed?.skin, placed?.colors, look?.transfer, ...(this.growth?.resources ?? [])],
    }
  }

  private prepareLook(values: HypertextureValues, signal: AbortSignal): NonNullable<HypertextureResource['look']> {
    const { scene } = this.context
    const { sheets, grids, transfers } = this.caches
    const looks = looksOf(values).map(([look]) => look)
    const shapes = looks.flatMap(({ layers }) => layers.map(({ shape }) => shape))
    const gridded = looks.flatMap(({ vectors }) => (vectors.type === 'grid' ? [vectors] : []))
    if (gridded.length > 1 && JSON.stringify(gridded[0]) !== JSON.stringify(gridded[1]))
      throw new FieldError('morphTarget.vectors', 'must not be another grid: a morph can have only one')
    const [vectors] = gridded
    const stops =
      looks.length > 1 ? mixTransfers(looks[0].transfer, looks[1].transfer, values.morph) : looks[0].transfer
    return {
      values,
      transfer: transfers.of(scene, stops, [0, 1], looks[Number(looks.length > 1 && values.morph > 0.5)], signal),
      sheet: sheets.get(JSON.stringify(shapes), signal, (life) => {
        const sheet = createShapeSheet(shapes)
        return { ...sheet, texture: until(life, createTable(scene, sheet.texels, [SHAPE_SHEET_WIDTH, sheet.height])) }
      }),
      grid: grids.get(vectors ?? null, signal, (life) => {
        const texels = new Float32Array(vectors ? (4 * vectors.data.length) / 3 : 4).map(
          (_, i) => vectors?.data[3 * (i >> 2) + (i & 3)] ?? 0,
        )
        return until(life, createTable(scene, texels, vectors?.dims ?? [1, 1, 1]))
      }),
    }
  }

  /** With a `unit`, detail keeps its size in the world while the entity is scaled. */
  private followSize(values: Readonly<HypertextureValues>): void {
    const { placed } = this
    if (!placed) return
    const now = aspectOf(placed.root)
    if (
      placed.aspect?.some((part, axis) => Math.abs(now[axis] / part - 1) > MOST_STRETCH) &&
      !this.jobs.isRunning('body')
    ) {
      this.bodyKey = undefined
      this.updateBody(values)
    } else if (unitShareOf(values.unit, placed) !== this.unitShare) this.show()
  }

  private updateBody(values: Readonly<HypertextureValues>): void {
    const { body, colorFrom, swell, unit } = values
    const { context, jobs } = this
    const usesModel = isMadeFromModel(body) && context.stores.Model.get(jobs.entity) !== undefined
    const isPainted = usesModel && colorFrom === 'texture'
    const key =
      body.type === 'splats' && body.splats
        ? `${idOf(body)} ${swell}`
        : body.type === 'terrain' || JSON.stringify([body, usesModel, isPainted, unit])
    if (key === this.bodyKey) return
    this.bodyKey = key
    jobs.clear('growth')
    if (body.type === 'terrain') {
      this.grow()
      return
    }
    const place = (placed: PlacedBody, life: AbortSignal): void => {
      this.placed = placed
      onAbort(life, () => {
        this.placed = undefined
        // One body that follows another of the entity's own keeps its proxy, and so its history.
        if (placed.surface) this.slot.hide()
      })
      this.show()
      if (placed.surface) this.slot.replace(placed.surface.meshes, life)
    }
    if (!usesModel) {
      jobs.clear('model')
      jobs.start('body', (life) => ownBody(context, jobs.entity, values, life), place)
      return
    }
    const bake = (surface: Surface, life: AbortSignal): void => {
      if (surface.kind !== 'model') return
      onAbort(life, () => jobs.clear('body'))
      jobs.start('body', (signal) => modelBody(context, this.caches, surface, values, isPainted, signal), place)
    }
    if (!this.placed?.surface) this.slot.hide()
    jobs.clear('body')
    jobs.start(
      'model',
      () => undefined,
      (_, life) => context.surfaces.use(jobs.entity, bake, life),
    )
  }

  private bend(first: HypertextureValues['bending']): void {
    const { clock, stores } = this.context
    this.isBent = first !== null
    this.bending = undefined
    this.jobs.clear('bending')
    if (!first) return
    this.jobs.start(
      'bending',
      () => (BENDING_CODE.loaded ? undefined : BENDING_CODE.load()),
      (_, life) => {
        this.bending = BENDING_CODE.loaded && new BENDING_CODE.loaded.Bending(first)
        let { seconds } = clock
        clock.listen(life, () => {
          const [{ placed }, values] = [this, stores.Hypertexture.get(this.jobs.entity)?.bending]
          if (placed && values)
            this.bending?.update(
              values,
              placed.rootFromUnit.multiply(placed.root.computeWorldMatrix()),
              clock.seconds - seconds,
            )
          seconds = clock.seconds
        })
        this.show()
      },
    )
  }

  private grow(): void {
    const { context, jobs, slot } = this
    const place = (placed?: PlacedBody): void => {
      this.placed = placed
      if (placed) this.show()
      else slot.hide()
    }
    for (const name of ['model', 'body']) jobs.clear(name)
    slot.hide()
    jobs.start(
      'growth',
      () => (GROWTH_CODE.loaded ? undefined : GROWTH_CODE.load()),
      (_, life) => {
        const { terrains } = this.neighbours
        const growth = GROWTH_CODE.loaded && new GROWTH_CODE.loaded.Growth(context, { terrains, jobs, place }, life)
        this.growth = growth
        context.clock.listen(life, () => jobs.attempt('ground', () => this.look && growth?.update(this.look)))
        onAbort(life, () => {
          this.growth = undefined
          jobs.clear('ground')
        })
      },
    )
  }

  private show(): void {
    const { placed, look, flows } = this
    if (!placed || !look) return
    const { entity } = this.jobs
    const procedural = look.values.colorFrom === 'material' ? this.neighbours.proceduralOf(entity) : undefined
    const scale = placed.surface?.scale ?? 1
    const material = procedural && {
      procedural,
      modelFromUnit: placed.rootFromUnit.multiply(Matrix.Scaling(scale, scale, scale)),
      seed: this.context.stores.ProceduralMaterial.get(entity)?.seed ?? 0,
    }
    const unit = placed.body.beams ? 1 : unitShareOf(look.values.unit, placed)
    const values = inLongestSides(look.values, unit)
    this.unitShare = unit
    const phaseOf = (each: HypertextureLook): Phase => {
      const { time, drift } = flows[Number(each !== values)].phase
      return { time, drift: scaled(drift, unit) }
    }
    this.slot.show(
      hypertextureMedium({ ...look, ...placed, values, unit, material, bending: this.bending, phaseOf }),
      placed.root,
      placed.rootFromUnit,
    )
  }
}
