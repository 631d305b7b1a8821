import type { Vec3 } from '../../schema.js'
import type { Box, DensityField } from '../density/field.js'

/** A way out of a room. */
export interface RoomExit<P = Vec3> {
  /** The `id` of the room that it leads to. */
  readonly to: string
  readonly kind: 'passage' | 'crawlway' | 'shaft'
  /** Points on the passage's floor, from this room's `floor` to the next one's. */
  readonly path: P[]
  /** Whether a character can walk it upright, both ways. */
  readonly isWalkable: boolean
}

/** A room of `densities.caverns`, as it is before any edit. */
export interface Room<P = Vec3> {
  readonly id: string
  readonly shape: 'hall' | 'dome' | 'gallery' | 'chasm' | 'junction' | 'mouth'
  /** A point to stand on, in the middle. */
  readonly floor: P
  readonly radius: number
  readonly biome: string
  /** A closed basin in the floor. `center` is on the surface of the water that it can hold. */
  readonly pool: { readonly center: P; readonly radius: number } | null
  readonly exits: RoomExit<P>[]
}

/** What a biome adds to the shape of its rooms. The system that uses each part checks it. */
export interface BiomeContents {
  readonly name: string
  readonly rocks: readonly object[]
  readonly props: readonly object[]
  readonly growth: readonly object[]
  readonly water: object | null
  readonly mood: object
}

/** The rooms and biomes of a density, in its own space. */
export interface CaveMap {
  readonly biomes: readonly BiomeContents[]
  /** The distance from one room to the next. */
  readonly spacing: number
  /** The rooms whose `floor` is in a box. */
  rooms(box: Box): Room[]
  biomeAt(point: Vec3): string
  /** Positive within a biome, and near its border about the distance from that. */
  biomeField(name: string): DensityField
}
