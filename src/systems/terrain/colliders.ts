import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import { PhysicsMotionType } from '@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js'
import { PhysicsBody } from '@babylonjs/core/Physics/v2/physicsBody.js'
import type { PhysicsEngine } from '@babylonjs/core/Physics/v2/physicsEngine.js'
import { PhysicsShapeMesh } from '@babylonjs/core/Physics/v2/physicsShape.js'
import type { Vec3 } from '../../core/schema.js'
import { meshCube } from '../../core/terrain/chunk.js'
import type { Box } from '../../core/terrain/density/field.js'
import { boxAround, grown, overlaps } from '../../core/terrain/density/field.js'
import type { EditHistory } from '../../core/terrain/edits/editHistory.js'
import { scaled } from '../../core/vector.js'
import { until } from '../../ecs/lifetime.js'
import { type BodyPart, partsOf } from './bodies.js'

/** Cells along each side of a collider piece. Pieces are small, since they are meshed synchronously as a body nears. */
const CELLS = 16
/** How far ahead a body's path is covered, in seconds, and for how many updates a piece outlives its use. */
const [LOOKAHEAD, IDLE_UPDATES] = [0.15, 240]
/** A body whose path spans more pieces than this gets no terrain colliders. */
const MOST_PIECES = 512

/** Where a buried body may come out, in order of preference, and how far it looks, in half voxels. */
const WAYS_OUT: Vec3[] = [
  [0, 1, 0],
  [1, 0, 0],
  [-1, 0, 0],
  [0, 0, 1],
  [0, 0, -1],
]
const MOST_UNBURY_STEPS = 512

interface Piece {
  readonly box: Box
  readonly life: AbortController
  usedAt: number
}

/** Static bodies of a terrain's rock at full detail, near the scene's moving bodies only. */
export class Colliders {
  private readonly node: TransformNode
  private readonly history: EditHistory
  private readonly pieces = new Map<string, Piece>()
  private readonly worldFromTerrain = new Matrix()
  private updates = 0
  /** Where pieces have been dropped since the last update, so that a body asleep there must wake. */
  private disturbed: Box[] = []

  constructor(node: TransformNode, history: EditHistory) {
    this.node = node
    this.history = history
  }

  update(): void {
    const physics = this.node.getScene().getPhysicsEngine?.() as PhysicsEngine | null | undefined
    if (!this.node.computeWorldMatrix().equals(this.worldFromTerrain)) this.invalidate()
    this.worldFromTerrain.copyFrom(this.node.getWorldMatrix())
    this.updates++
    const terrainFromWorld = this.worldFromTerrain.clone().invert()
    for (const body of [...(physics?.getBodies?.() ?? [])]) {
      if (body.getMotionType() === PhysicsMotionType.STATIC || !body.shape) continue
      for (const part of partsOf(body, physics as PhysicsEngine)) {
        const box = this.pathOf(part, terrainFromWorld)
        this.cover(box)
        if (!this.disturbed.some((other) => overlaps(box, other))) continue
        part.wake()
        if (body.getMotionType() === PhysicsMotionType.DYNAMIC) this.unbury(part, terrainFromWorld)
      }
    }
    this.disturbed = []
    this.drop((piece) => this.updates - piece.usedAt > IDLE_UPDATES)
  }

  /** Drops the pieces in a box, or all. They are built anew before the next step. */
  invalidate(box?: Box): void {
    this.drop((piece) => (!box || overlaps(piece.box, box)) && this.disturbed.push(piece.box) > 0)
  }

  private drop(isUnwanted: (piece: Piece) => boolean): void {
    for (const [key, piece] of this.pieces) {
      if (!isUnwanted(piece)) continue
      piece.life.abort()
      this.pieces.delete(key)
    }
  }

  /** The box, in the terrain's space, that a body will soon pass through. */
  private pathOf({ corners, velocity }: BodyPart, terrainFromWorld: Matrix): Box {
    const ahead = velocity.scale(LOOKAHEAD)
    const points = corners.flatMap((corner) => [corner, corner.add(ahead)])
    return grown(
      boxAround(points.map((point) => Vector3.TransformCoordinates(point, terrainFromWorld).asArray())),
      2 * this.history.deltas.voxelSize,
    )
  }

  /** Rock has triangles only at its surface, so a body inside it would fall for ever. It is moved to the nearest air. */
  private unbury(part: BodyPart, terrainFromWorld: Matrix): void {
    const { field, deltas } = this.history
    const isRock = (point: Vector3): boolean =>
      field.at(...Vector3.TransformCoordinates(point, terrainFromWorld).asArray()) > 0
    const center = part.corners.reduce((sum, corner) => sum.add(corner)).scale(1 / part.corners.length)
    if (!isRock(center)) return
    const reach = Math.max(...part.corners.map((corner) => corner.y - center.y))
    const step = Vector3.TransformNormal(new Vector3(0, deltas.voxelSize / 2, 0), this.worldFromTerrain).length()
    for (let i = 1; i <= MOST_UNBURY_STEPS; i++) {
      for (const way of WAYS_OUT) {
        const shift = new Vector3(...way).scale(i * step + reach)
        if (isRock(center.add(new Vector3(...way).scale(i * step))) || isRock(center.add(shift))) continue
        part.shift(shift)
        this.cover(this.pathOf({ ...part, corners: part.corners.map((corner) => corner.add(shift)) }, terrainFromWorld))
        return
      }
    }
  }

  private cover(box: Box): void {
    const size = CELLS * this.history.deltas.voxelSize
    const ends = box.map((pair) => pair.map((end) => Math.floor(end / size)))
    if (!(ends.reduce((product, [first, last]) => product * (last - first + 1), 1) <= MOST_PIECES)) return
    const [xs, ys, zs] = ends.map(([first, last]) => Array.from({ length: last - first + 1 }, (_, i) => first + i))
    for (const index of xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))) {
      const piece = this.pieces.get(index.join()) ?? this.build(index, size)
      piece.usedAt = this.updates
      this.pieces.set(index.join(), piece)
    }
  }

  private build(index: Vec3, size: number): Piece {
    const {
      field,
      deltas: { voxelSize },
    } = this.history
    const life = new AbortController()
    const { positions, indices } = meshCube(field, { first: scaled(index, CELLS), stride: 1, voxelSize }, CELLS)
    if (indices.length > 0) {
      const scene = this.node.getScene()
      const mesh = new Mesh(`collider ${index}`, scene, this.node)
      Object.assign(mesh, {
        isVisible: false,
        isPickable: false,
        doNotSerialize: true,
        position: new Vector3(...scaled(index, size)),
      })
      mesh.setVerticesData('position', positions)
      mesh.setIndices(scene.useRightHandedSystem ? indices : indices.reverse())
      mesh.computeWorldMatrix(true)
      const body = until(life.signal, new PhysicsBody(mesh, PhysicsMotionType.STATIC, false, scene))
      body.shape = until(life.signal, new PhysicsShapeMesh(mesh, scene))
      until(life.signal, mesh)
    }
    return { box: index.map((place) => [place * size, (place + 1) * size]), life, usedAt: 0 }
  }
}
