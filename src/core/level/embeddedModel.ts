/** The values per vertex of the attributes that a level keeps. */
export const ATTRIBUTES = { position: 3, normal: 3, tangent: 4, uv: 2, uv2: 2, color: 4 }

/** A stock material, by the properties that differ from a new one's. */
export interface PlainMaterial {
  readonly type: 'standard' | 'pbr'
  readonly properties: Readonly<Record<string, number | boolean | number[]>>
}

export interface MeshPart {
  readonly name: string
  /** Its place in the model's root. */
  readonly matrix: number[]
  readonly isClockwise: boolean
  readonly receiveShadows: boolean
  readonly material: PlainMaterial | null
  readonly attributes: { readonly [K in keyof typeof ATTRIBUTES]?: ArrayLike<number> | null }
  readonly indices: ArrayLike<number>
}

/** What a level keeps of a mesh that the game had lent. `Model` builds it anew, and owns it. */
export class EmbeddedModel {
  readonly matrix: number[]
  readonly parts: readonly MeshPart[]

  constructor(matrix: number[], parts: readonly MeshPart[]) {
    this.matrix = matrix
    this.parts = parts
  }
}
