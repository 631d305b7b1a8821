import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { camerasOf } from '../../babylon/cameras.js'
import { areMeshesReady } from '../../babylon/meshReadiness.js'
import { entryOf } from '../../core/collections.js'
import type { Vec3 } from '../../core/schema.js'
import type { Density } from '../../core/terrain/density/density.js'
import { type Box, boxAround, cornersOf, grown } from '../../core/terrain/density/field.js'
import type { EditHistory } from '../../core/terrain/edits/editHistory.js'
import type { HorizonRequest } from '../../core/terrain/horizon.js'
import { BEYOND } from '../../core/terrain/horizonGrid.js'
import { add, length, normalized } from '../../core/vector.js'
import type { Jobs } from '../../ecs/jobs.js'
import { onAbort } from '../../ecs/lifetime.js'
import { addHorizonPlugin, hasHorizonCode, horizonSourcesOf } from '../../materials/horizon/horizonPlugin.js'
import { horizonUniforms, MAX_REACHES } from '../../materials/horizon/uniforms.js'
import type { Context } from '../context.js'
import { Backdrop, roomForBackdrop } from './backdrop.js'
import { spaceOf } from './space.js'

/** The horizon is traced anew when the camera or a viewer has moved this share of the view distance. */
const SLACK = 0.04
/** The backdrop's radius, in view distances. The game's own meshes show in front of it as far as that. */
const BACKDROP_REACHES = 4
/** The layers that chunks are on. */
const CHUNK_LAYERS = 0x0fffffff

/** A terrain in one update. */
export interface EdgeState {
  readonly density: Density
  readonly voxelSize: number
  /** It changes with the density. */
  readonly version: number
  readonly viewers: HorizonRequest['viewers']
  readonly edgeFade: number
}

export interface EdgeParts {
  readonly node: TransformNode
  /** The plain stone, which the materials of components are copies of. */
  readonly material: Material
  readonly history: EditHistory
  readonly jobs: Jobs
}

/** What is kept for each camera. */
interface Outlook {
  readonly life: AbortController
  readonly backdrop: Backdrop
  eye: Vector3
  /** The places that its horizon was last traced for, in the terrain's space. */
  traced?: { readonly version: string; readonly points: readonly Vec3[] }
  /** The farthest that the terrain may show in front of the backdrop, in world units. */
  farthest: number
  packed?: { readonly renderId: number; readonly floats: Float32Array }
}

/** Fades an endless terrain out before its meshes end, and shows the same colour wherever the rock goes on. */
export class TerrainEdge {
  private readonly context: Context
  private readonly parts: EdgeParts
  private readonly outlooks = new Map<Camera, Outlook>()
  private reaches: { center: Vector3; radius: number }[] = []
  private viewers: EdgeState['viewers'] = []
  private fadeStart = 0

  constructor(context: Context, parts: EdgeParts, life: AbortSignal) {
    const sources = horizonSourcesOf(context.scene).set(parts.node, () => this.uniforms())
    this.context = context
    this.parts = parts
    onAbort(life, () => {
      sources.delete(parts.node)
      for (const { life: own } of this.outlooks.values()) own.abort()
    })
  }

  update(seconds: number, state: EdgeState): void {
    const { scene, overrides } = this.context
    const { node, material, jobs } = this.parts
    if (!hasHorizonCode(scene)) return
    const [layered] = overrides.meshesOf(jobs.entity)
    for (const each of [material, layered?.parent === node && layered.material])
      if (each && each.getClassName() === material.getClassName()) addHorizonPlugin(each)

    const worldFromTerrain = node.computeWorldMatrix()
    const { toWorld } = spaceOf(worldFromTerrain)
    const scale = Math.min(...[0, 4, 8].map((at) => Vector3.FromArray(worldFromTerrain.m, at).length()))
    this.viewers = state.viewers
    this.fadeStart = 1 - state.edgeFade
    this.reaches = state.viewers
      .slice(-MAX_REACHES)
      .map(({ point, reach }) => ({ center: new Vector3(...toWorld(point)), radius: Math.max(scale * reach, 1e-6) }))

    const cameras = camerasOf(scene).filter(({ layerMask }) => layerMask & CHUNK_LAYERS)
    for (const [camera, { life }] of this.outlooks) if (!cameras.includes(camera)) life.abort()
    for (const camera of cameras) {
      const outlook = entryOf(this.outlooks, camera, () => this.createOutlook(camera))
      const eye = camera.getWorldMatrix().getTranslation()
      const wanted = this.reaches.map(({ center, radius }) => Vector3.Distance(eye, center) + BACKDROP_REACHES * radius)
      outlook.eye = eye
      outlook.farthest = Math.min(Math.max(...wanted), roomForBackdrop(camera))
      outlook.backdrop.update(seconds, outlook.farthest, node.isEnabled())
      this.trace(camera, outlook, state)
    }
  }

  /** Has the horizons traced anew after an edit. In fog, one that is near a viewer changes none. */
  invalidate(box: Box): void {
    const isNear = this.viewers.some(({ point, reach }) =>
      cornersOf(box).every((corner) => length(add(corner, point, -1)) < BEYOND * reach),
    )
    if (isNear && hasFog(this.context.scene)) return
    for (const outlook of this.outlooks.values()) outlook.traced = undefined
  }

  isReady(): boolean {
    const backdrops = [...this.outlooks.values()].map(({ backdrop }) => backdrop.mesh)
    return hasHorizonCode(this.context.scene) && areMeshesReady(backdrops)
  }

  private createOutlook(camera: Camera): Outlook {
    const { scene } = this.context
    const life = new AbortController()
    const backdrop = new Backdrop(scene, life.signal, () => this.outlookInUse()?.backdrop === backdrop)
    horizonSourcesOf(scene).set(backdrop.mesh, () => this.uniforms())
    onAbort(life.signal, () => {
      horizonSourcesOf(scene).delete(backdrop.mesh)
      this.outlooks.delete(camera)
      this.parts.jobs.clear(`horizon ${camera.uniqueId}`)
    })
    return { life, backdrop, eye: Vector3.Zero(), farthest: 0 }
  }

  /** That of the camera being drawn. A target's own camera gets the first. */
  private outlookInUse(): Outlook | undefined {
    const camera = this.context.scene.activeCamera
    return (camera && this.outlooks.get(camera.rigParent ?? camera)) ?? this.outlooks.values().next().value
  }

  private trace(camera: Camera, outlook: Outlook, state: EdgeState): void {
    const { node, history, jobs } = this.parts
    const { density, voxelSize, viewers } = state
    const [slot, { traced }, { reach }] = [`horizon ${camera.uniqueId}`, outlook, viewers[0]]
    if (jobs.isRunning(slot)) return
    const { toTerrain } = spaceOf(node.getWorldMatrix())
    const eyeInWorld = outlook.eye.asArray()
    const eye = toTerrain(eyeInWorld)
    const axes = [0, 1, 2].map((axis) => add(toTerrain(eyeInWorld.with(axis, eyeInWorld[axis] + 1) as Vec3), eye, -1))
    // The points along the axes tell when the terrain has turned.
    const points = [...viewers.map(({ point }) => point), eye, ...axes.map((axis) => add(eye, normalized(axis), reach))]
    const findsOutdoors = !hasFog(this.context.scene)
    const version = `${state.version} ${findsOutdoors} ${viewers.map((viewer) => viewer.reach)}`
    const isNear = (point: Vec3, i: number): boolean => length(add(point, points[i], -1)) < SLACK * reach
    if (!Number.isFinite(length(eye)) || (traced?.version === version && traced.points.every(isNear))) return
    outlook.traced = { version, points }
    const deltas = history.deltas.pack(grown(boxAround([eye]), 3 * reach))
    jobs.start(
      slot,
      // An edit's chunks go first, and streaming ones after.
      (signal) =>
        this.context.pool.run(
          'traceHorizon',
          { density, voxelSize, deltas, eye, axes, viewers, findsOutdoors },
          { signal, rank: () => 0 },
        ),
      (horizon) => outlook.backdrop.show(horizon),
    )
  }

  /** They are packed as a view is drawn, since the fog changes later in the update than the terrain does. */
  private uniforms(): Float32Array {
    const { scene } = this.context
    const outlook = this.outlookInUse()
    const renderId = scene.getRenderId()
    if (outlook?.packed?.renderId === renderId) return outlook.packed.floats
    // Without fog, terrain fades into the clear colour outdoors, and into darkness underground.
    const { r, g, b } = hasFog(scene) ? scene.fogColor : scene.clearColor
    const [x, y, z, w] = hasFog(scene) ? [0, 0, 0, 1] : (outlook?.backdrop.outdoors ?? [0, 0, 0, 0])
    const floats = horizonUniforms.pack({
      color: [r, g, b],
      outdoors: [x, y, z, w],
      eye: (outlook?.eye ?? Vector3.Zero()).subtract(scene.floatingOriginOffset).asArray(),
      fadeStart: this.fadeStart,
      reachCount: this.reaches.length,
      reaches: this.reaches.map(({ center, radius }) => ({
        center: center.subtract(scene.floatingOriginOffset).asArray(),
        radius: Math.min(radius, outlook?.farthest ?? radius),
      })),
    })
    if (outlook) outlook.packed = { renderId, floats: floats.slice() }
    return floats
  }
}

function hasFog({ fogEnabled, fogMode }: Scene): boolean {
  return fogEnabled && fogMode !== Constants.FOGMODE_NONE
}
