/** The values per vertex of the attributes that a level keeps. */
export const ATTRIBUTES = { position: 3, normal: 3, tangent: 4, uv: 2, uv2: 2, color: 4 }

/** A `StandardMaterial` or `PBRMaterial`, as the properties that differ from Babylon's defaults. */
export interface PlainMaterial {
  readonly type: 'standard' | 'pbr'
  readonly properties: Readonly<Record<string, number | boolean | number[]>>
}

export interface MeshPart {
  readonly name: string
  /** The part's transform relative to the model's root. */
  readonly matrix: number[]
  readonly isClockwise: boolean
  readonly receiveShadows: boolean
  readonly material: PlainMaterial | null
  readonly attributes: { readonly [K in keyof typeof ATTRIBUTES]?: ArrayLike<number> | null }
  readonly indices: ArrayLike<number>
}

/** A game-owned mesh as a level stores it. On loading, `Model` builds new meshes from it and owns them. */
export class EmbeddedModel {
  readonly matrix: number[]
  readonly parts: readonly MeshPart[]

  constructor(matrix: number[], parts: readonly MeshPart[]) {
    this.matrix = matrix
    this.parts = parts
  }
}
