import { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import { cameraPassOf } from '../../babylon/cameraPass.js'
import { checkGrowth } from '../../core/growth/checks.js'
import type { FarLook, MeanRelief } from '../../core/growth/farLook.js'
import type { GrowthValues } from '../../core/growth/fields.js'
import { type Rooting, rootingOf } from '../../core/growth/rooting.js'
import { type HypertextureValues, looksOf } from '../../core/hypertexture/model.js'
import { mix, short } from '../../core/scalar.js'
import { FieldError } from '../../core/schema.js'
import { type Box, grown } from '../../core/terrain/density/field.js'
import { distanceToBox } from '../../core/terrain/layout.js'
import { rectInSight, type ScreenRect } from '../../core/terrain/sight.js'
import { findIsosurface, type Isosurface, type TransferTable } from '../../core/transfer.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { Vec4 } from '../../gpu/rect.js'
import { groundBody } from '../../render/media/growth/groundBody.js'
import type { Context } from '../context.js'
import { type Ground, groundOf, type Terrains } from '../ground.js'
import { type PlacedBody, scalesOf } from '../hypertexture/body.js'
import { Bed } from './bed.js'
import { NO_TINT, type Plant } from './plant.js'

/** In voxels. */
const USUAL_RANGE = 32

export interface GrowthLook {
  readonly values: HypertextureValues
  readonly transfer: { readonly table: TransferTable }
}

export interface GrowthParts {
  readonly terrains: Terrains
  readonly jobs: Jobs
  /** Called whenever the body changes. It is undefined while nothing grows in range. */
  place(placed: PlacedBody | undefined): void
}

/** Makes a terrain the body of one hypertexture. */
export class Growth {
  private readonly context: Context
  private readonly parts: GrowthParts
  private sown?: { readonly ground: Ground; readonly bed: Bed; readonly plant: Plant; readonly life: AbortController }
  /** What the plant and the body were last made from. */
  private inputs = { plant: [] as unknown[], body: [] as unknown[] }
  private rooting!: Rooting
  private far?: { readonly key: string; look?: FarLook }
  private paint?: (far: FarLook) => Plant['tint']

  constructor(context: Context, parts: GrowthParts, life: AbortSignal) {
    this.context = context
    this.parts = parts
    onAbort(life, () => this.clear())
  }

  /** The textures that it uses. */
  get resources(): ({ readonly bytes: number } | undefined)[] {
    const window = this.sown?.bed.window
    return [window?.field, this.sown && window?.covers.get(this.sown.plant)]
  }

  isReady(): boolean {
    const { sown, inputs } = this
    return (
      !sown ||
      (sown.bed.isSettled && inputs.body.includes(sown.bed.window) && inputs.body[0] === sown.bed.window?.version)
    )
  }

  /** If it throws, nothing of it shows. */
  update(look: GrowthLook): void {
    const { body, unit } = look.values
    if (body.type !== 'terrain') return
    try {
      const ground = groundOf(this.context, this.parts.terrains, this.parts.jobs.entity, body.terrain, 'body.terrain')
      if (!ground) throw new FieldError('body', 'needs a terrain to grow on: add an IsoTerrain')
      const ownUnit = short((unit ?? 1) / Math.max(...scalesOf(ground.node.computeWorldMatrix()), 1e-9))
      if (ground !== this.sown?.ground) this.clear()
      if (this.hasChanged('plant', [look, ground.shape, ownUnit])) this.sow(look, body, ground, ownUnit)
      this.show(ownUnit)
    } catch (cause) {
      this.clear()
      throw cause
    }
  }

  private hasChanged(name: keyof Growth['inputs'], inputs: unknown[]): boolean {
    const last = this.inputs[name]
    this.inputs[name] = inputs
    return inputs.some((input, i) => input !== last[i])
  }

  private sow(look: GrowthLook, body: GrowthValues, ground: Ground, unit: number): void {
    const { terrain, range: given, castsShadows, ...rule } = body
    const { voxelSize } = ground.shape
    this.rooting = rootingOf(look.values)
    ground.requireKnown(body, 'body.')
    checkGrowth(look.values, unit, voxelSize)
    const range = given ?? USUAL_RANGE * voxelSize
    if (!this.sown) {
      const [plant, life] = [{ rule, range, castsShadows, tint: NO_TINT }, new AbortController()]
      this.sown = { ground, plant, life, bed: Bed.sow(this.context, ground, plant, life.signal) }
    }
    const { plant } = this.sown
    Object.assign(plant, { range, castsShadows })
    if (JSON.stringify(rule) !== JSON.stringify(plant.rule)) plant.rule = rule
    this.average(look, plant)
  }

  /** The relief is averaged in a worker when it changes. Its colours are applied at once. */
  private average({ values, transfer }: GrowthLook, plant: Plant): void {
    const { jobs } = this.parts
    const looks = looksOf(values)
    const surface = findIsosurface(
      transfer.table,
      looks.reduce((sum, [look, share]) => sum + share * look.softness, 0),
    )
    // Mist leaves no colour on the ground, and relief in the colour of a material is of the ground's own.
    if (!surface || values.colorFrom === 'material') {
      jobs.clear('farLook')
      this.far = undefined
      plant.tint = NO_TINT
      return
    }
    const { level } = surface
    const shapes = looks.map(([{ layers, vectors, perturbation, softness }, share]) => [
      layers,
      vectors,
      perturbation,
      softness,
      share,
    ])
    const key = JSON.stringify([shapes, level, Boolean(values.fibers)])
    this.paint = (far) => tintOf(values, surface, far)
    if (this.far?.look) plant.tint = this.paint(this.far.look)
    if (key === this.far?.key) return
    const far = { ...this.far, key }
    this.far = far
    jobs.start(
      'farLook',
      (signal) => this.context.pool.run('averageGrowth', { values, level }, { signal, rank: () => 0 }),
      (look) => {
        far.look = look
        plant.tint = this.paint?.(look) ?? NO_TINT
      },
    )
  }

  private show(unit: number): void {
    const { ground, bed, plant } = this.sown as NonNullable<Growth['sown']>
    bed.update()
    if (bed.failure) throw bed.failure
    const { window } = bed
    const cover = window?.covers.get(plant)
    if (!window || !this.hasChanged('body', [window.version, window, cover, this.rooting])) return
    const box = window.boxOf(plant)
    const parts = {
      rooting: this.rooting,
      unit,
      voxelSize: ground.shape.voxelSize,
      range: plant.range,
      castsShadows: plant.castsShadows,
    }
    // Cover reaches a voxel from its samples.
    const margin = unit * this.rooting.height + 1.5 * parts.voxelSize
    const patches = window.patchesOf(plant).map((patch) => grown(patch, margin))
    const rectInView = (renderingGroupId: number): ScreenRect | undefined => {
      const pass = cameraPassOf(this.context.scene)
      const sight = pass && ground.terrain.culling.sightIn(pass, renderingGroupId)
      const isInRange = (patch: Box): boolean => distanceToBox(patch, bed.viewer) < plant.range
      return sight ? rectInSight(sight, patches.filter(isInRange)) : [-1, -1, 1, 1]
    }
    this.parts.place(
      box &&
        cover && {
          body: groundBody({
            ...parts,
            box,
            rectInView,
            field: window.field.texture,
            cover: cover.texture,
            viewer: () => bed.viewer,
          }),
          root: ground.node,
          rootFromUnit: Matrix.Scaling(unit, unit, unit),
        },
    )
  }

  private clear(): void {
    if (this.sown) this.parts.place(undefined)
    this.sown?.life.abort()
    this.parts.jobs.clear('farLook')
    this.sown = this.far = undefined
    this.inputs = { plant: [], body: [] }
  }
}

function tintOf(
  values: HypertextureValues,
  { color }: Isosurface,
  { cover, leaning, grazing }: FarLook,
): Plant['tint'] {
  const coatOf = ({ brightness, hollow, tilt }: MeanRelief): Vec4 => {
    const [red, green, blue] = color.map((part, channel) => {
      const hollowTint = looksOf(values).reduce((sum, [look, share]) => sum + share * look.hollowTint[channel], 0)
      return brightness * (part * mix(1, hollowTint, hollow)) ** 2.2
    })
    return [red, green, blue, tilt]
  }
  return { leaning: coatOf(leaning), grazing: coatOf(grazing), shares: [cover, leaning.share] }
}
