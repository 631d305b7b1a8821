import type { Scene } from '@babylonjs/core/scene.js'
import type { GroundBlock } from '../../core/growth/groundBlock.js'
import { GROUND_BLOCK, GROUND_REACH } from '../../core/growth/layout.js'
import { patchesOf } from '../../core/growth/patches.js'
import type { Vec3 } from '../../core/schema.js'
import { type Box, boxAround, cornersOf, grown, overlaps } from '../../core/terrain/density/field.js'
import { distanceToBox } from '../../core/terrain/layout.js'
import { add, length } from '../../core/vector.js'
import { BlockTexture } from '../../render/media/growth/blockTexture.js'
import { AFTER_ROCK } from '../ground.js'
import type { Plant, Soil } from './plant.js'

/** In voxels: blocks are sampled this far beyond the range, and are chosen anew when the viewer has moved this far. */
const [LEAD, SLACK] = [7, 2]
/** The blocks that are being sampled at once. */
const LANES = 3
const NO_COVER = /* @__PURE__ */ new Uint8Array(GROUND_BLOCK ** 3)

interface Block {
  readonly index: Vec3
  readonly box: Box
  /** The plants whose textures have any cover in its place, and the patches of ground where they have. */
  readonly covering: Map<Plant, Box[]>
  isLoading?: boolean
}

/** The ground round a viewer on the GPU: one distance field, and each plant's cover. Blocks that leave make room for others. */
export class GroundWindow {
  readonly field: BlockTexture<Uint16Array>
  readonly covers = new Map<Plant, BlockTexture<Uint8Array>>()
  /** The reach in voxels that it was made for. */
  readonly reach: number
  /** Increases whenever a texture or a plant's box has changed. */
  version = 0
  private readonly scene: Scene
  private readonly soil: Soil
  private readonly life = new AbortController()
  private readonly side: number
  /** By their place in the textures. */
  private readonly blocks = new Map<number, Block>()
  private readonly stale = new Set<Block>()
  private wanted = new Set<Block>()
  private viewer?: Vec3
  private loadingCount = 0

  constructor(scene: Scene, soil: Soil, reach: number) {
    this.scene = scene
    this.soil = soil
    this.reach = reach
    this.side = Math.ceil((2 * (reach + LEAD)) / GROUND_BLOCK) + 1
    this.field = new BlockTexture(scene, this.side, new Uint16Array(4 * GROUND_BLOCK ** 3))
  }

  get isSettled(): boolean {
    return this.loadingCount === 0 && !this.nextBlock()
  }

  update(viewer: Vec3): void {
    const { covers, soil } = this
    for (const plant of soil.plants)
      if (plant && !covers.has(plant)) covers.set(plant, new BlockTexture(this.scene, this.side, NO_COVER))
    if (!this.viewer || length(add(viewer, this.viewer, -1)) > SLACK * soil.ground.shape.voxelSize) this.layOut(viewer)
    this.startStale()
  }

  /** Round the blocks in reach where a plant has any cover. */
  boxOf(plant: Plant): Box | undefined {
    const corners = [...this.wanted].flatMap(({ box, covering }) => (covering.has(plant) ? cornersOf(box) : []))
    return corners.length > 0 ? boxAround(corners) : undefined
  }

  patchesOf(plant: Plant): Box[] {
    return [...this.wanted].flatMap(({ covering }) => covering.get(plant) ?? [])
  }

  /** Has the blocks that depend on a box sampled anew, or else all. */
  invalidate(box?: Box): void {
    const reach = box && grown(box, GROUND_REACH * this.soil.ground.shape.voxelSize)
    for (const block of this.blocks.values()) if (!reach || overlaps(block.box, reach)) this.stale.add(block)
  }

  forget(plant: Plant): void {
    this.covers.get(plant)?.dispose()
    this.covers.delete(plant)
    for (const { covering } of this.blocks.values()) covering.delete(plant)
  }

  dispose(): void {
    this.life.abort()
    for (const texture of [this.field, ...this.covers.values()]) texture.dispose()
  }

  private layOut(viewer: Vec3): void {
    const { voxelSize } = this.soil.ground.shape
    const [size, reach] = [GROUND_BLOCK * voxelSize, (this.reach + LEAD) * voxelSize]
    const first = viewer.map((at) => Math.floor((at - reach) / size))
    const before = this.wanted
    this.viewer = viewer
    this.wanted = new Set()
    for (let place = 0; place < this.side ** 3; place++) {
      const index = first.map((start, axis) => {
        const offset = (Math.floor(place / this.side ** axis) - start) % this.side
        return start + ((offset + this.side) % this.side)
      }) as Vec3
      const box = index.map((at) => [at * size, (at + 1) * size] as const)
      if (distanceToBox(box, viewer) <= reach) this.wanted.add(this.claim(place, index, box))
    }
    const changed = [...before, ...this.wanted].filter((block) => before.has(block) !== this.wanted.has(block))
    if (changed.some(({ covering }) => covering.size > 0)) this.version++
  }

  /** What the place's last block left there is bared at once, so that nothing grows in the air while the new one loads. */
  private claim(place: number, index: Vec3, box: Box): Block {
    const last = this.blocks.get(place)
    if (last?.index.every((at, axis) => at === index[axis])) return last
    const block = { index, box, covering: new Map<Plant, Box[]>() }
    for (const plant of last?.covering.keys() ?? []) this.covers.get(plant)?.write(index, NO_COVER)
    if (last) this.stale.delete(last)
    this.blocks.set(place, block)
    this.stale.add(block)
    return block
  }

  private nextBlock(): Block | undefined {
    const distanceOf = ({ box }: Block): number => distanceToBox(box, this.viewer as Vec3)
    const ready = [...this.stale].filter((block) => !block.isLoading && this.wanted.has(block))
    return ready.length > 0 ? ready.reduce((a, b) => (distanceOf(b) < distanceOf(a) ? b : a)) : undefined
  }

  private startStale(): void {
    while (this.loadingCount < LANES && !this.life.signal.aborted) {
      const block = this.nextBlock()
      if (!block) return
      void this.load(block)
    }
  }

  private async load(block: Block): Promise<void> {
    const { soil, life } = this
    const plants = [...soil.plants]
    const distance = distanceToBox(block.box, this.viewer as Vec3)
    this.stale.delete(block)
    block.isLoading = true
    this.loadingCount++
    try {
      const reach = grown(block.box, (GROUND_REACH + 3) * soil.ground.shape.voxelSize)
      const request = { ...soil.requestFor(reach), index: block.index }
      this.store(
        block,
        await soil.pool.run('sampleGround', request, { signal: life.signal, rank: () => AFTER_ROCK + distance }),
        plants,
      )
    } catch (cause) {
      if (!life.signal.aborted) soil.fail(cause)
    }
    block.isLoading = false
    this.loadingCount--
    this.startStale()
  }

  private store(block: Block, { texels, covers }: GroundBlock, plants: Soil['plants']): void {
    const { index, covering } = block
    if (this.life.signal.aborted || ![...this.blocks.values()].includes(block)) return
    this.field.write(index, texels)
    for (const [i, plant] of plants.entries()) {
      const [texture, cover] = [plant && this.covers.get(plant), covers[i]]
      if (!plant || !texture || !(cover || covering.has(plant))) continue
      texture.write(index, cover ?? NO_COVER)
      if (cover) covering.set(plant, patchesOf(texels, cover, index, this.soil.ground.shape.voxelSize))
      else covering.delete(plant)
    }
    this.version++
  }
}
