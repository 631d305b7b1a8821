import type { RawTexture } from '@babylonjs/core/Materials/Textures/rawTexture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { InstanceTable } from './instanceTable.js'
import { bytesOf, createList, updateTexels } from './textures.js'

type Layout = Pick<InstanceTable, 'stride' | 'rowsPerLine'>

interface Page {
  readonly floats: Float32Array
  readonly texture: RawTexture
}

/**
 * The textures that hold instance tables. WebGPU runs all of a frame's uploads before any of its draws, so each upload
 * of a frame gets a texture of its own.
 */
export class TableTextures {
  private readonly scene: Scene
  private readonly pools = new Map<Layout, { pages: Page[]; used: number }>()
  private lastFrameId = -1

  constructor(scene: Scene) {
    this.scene = scene
  }

  get bytes(): number {
    return bytesOf(...[...this.pools.values()].flatMap(({ pages }) => pages.map(({ texture }) => texture)))
  }

  /** A texture with a row for each item. `write` fills the row that starts at float `at`, which holds old values. */
  upload<T>(
    layout: Layout,
    items: readonly T[],
    write: (floats: Float32Array, at: number, item: T) => void,
  ): RawTexture {
    const { stride, rowsPerLine } = layout
    const lines = Math.ceil(items.length / rowsPerLine)
    const { floats, texture } = this.nextPage(layout, lines)
    for (let row = 0; row < items.length; row++) write(floats, row * stride, items[row])
    const width = (stride * rowsPerLine) / 4
    updateTexels(texture, floats.subarray(0, 4 * width * lines), width, lines)
    return texture
  }

  /** Lets the textures be used again. On WebGPU that must wait until the engine has submitted the draws that read them. */
  endFrame(): void {
    if (!this.scene.getEngine().isWebGPU) this.rewind()
  }

  release(): void {
    for (const { pages } of this.pools.values()) for (const { texture } of pages) texture.dispose()
    this.pools.clear()
  }

  private rewind(): void {
    for (const pool of this.pools.values()) pool.used = 0
  }

  private nextPage(layout: Layout, lines: number): Page {
    const { frameId } = this.scene.getEngine()
    if (frameId !== this.lastFrameId) this.rewind()
    this.lastFrameId = frameId
    const pool = this.pools.get(layout) ?? { pages: [], used: 0 }
    this.pools.set(layout, pool)
    const index = pool.used++
    const floatsPerLine = layout.stride * layout.rowsPerLine
    if (pool.pages[index]?.floats.length >= lines * floatsPerLine) return pool.pages[index]
    pool.pages[index]?.texture.dispose()
    const height = 2 ** Math.ceil(Math.log2(lines))
    const floats = new Float32Array(height * floatsPerLine)
    pool.pages[index] = { floats, texture: createList(this.scene, floats, [floatsPerLine / 4, height]) }
    return pool.pages[index]
  }
}
