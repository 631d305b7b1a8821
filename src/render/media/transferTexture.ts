import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { TransferStop, TransferTable } from '../../core/transfer.js'
import { createTransferTable, TRANSFER_SIZE } from '../../core/transfer.js'
import { bytesOf, createTable } from '../../gpu/textures.js'

/** A transfer function, pre-integrated over a range of values. */
export class TransferTexture {
  readonly table: TransferTable
  readonly texture: Texture
  readonly hasEmission: boolean

  constructor(scene: Scene, transfer: readonly TransferStop[], range: readonly [number, number], isShaded: boolean) {
    this.table = createTransferTable(transfer, range, isShaded)
    this.hasEmission = transfer.some(({ emission }) => emission)
    this.texture = createTable(scene, this.table.texels, [TRANSFER_SIZE, TRANSFER_SIZE + 1])
  }

  get bytes(): number {
    return bytesOf(this.texture)
  }

  dispose(): void {
    this.texture.dispose()
  }
}
