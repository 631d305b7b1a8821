import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { type CameraPass, hideInCameraPass } from '../../babylon/cameraPass.js'
import type { Box } from '../../core/terrain/density/field.js'
import { isInSight } from '../../core/terrain/sight.js'
import { onAbort } from '../../ecs/lifetime.js'
import type { Ground } from '../ground.js'
import type { InstanceBatch } from './instanceBatch.js'

/** Blocks that have gone out of sight are drawn for up to this many frames more, so that their order seldom changes. */
const FORGET_EVERY = 30

/** Has cameras draw only those of a batch's instances that rock may not hide. Shadow maps and mirrors get them all. */
export function cullBehindRock(batch: InstanceBatch, { terrain, node }: Ground, life: AbortSignal): void {
  const scene = node.getScene()
  let last: WeakRef<CameraPass> | undefined
  let [isHidden, forgottenAt] = [false, 0]
  const cull = (pass: CameraPass, { position, renderingGroupId }: Mesh): boolean => {
    // A frame graph tells of no end of a camera's pass.
    const sight = scene.frameGraph ? undefined : terrain.culling.sightIn(pass, renderingGroupId)
    if (!sight) return false
    const { margin } = batch
    const offset = position.asArray()
    const seen = batch.blocks.filter(({ min, max }) => {
      const box: Box = offset.map((part, axis) => [part + min[axis] - margin, part + max[axis] + margin])
      return isInSight(sight, box)
    })
    if (seen.length === 0) return true
    // Only a frame's first pass may forget, since on WebGPU all its passes draw with the last order.
    const forgets = scene.getFrameId() - forgottenAt > FORGET_EVERY
    if (forgets) forgottenAt = scene.getFrameId()
    batch.drawOnly(seen, forgets)
    return false
  }
  for (const mesh of batch.meshes) {
    hideInCameraPass(mesh, (pass) => {
      if (pass !== last?.deref()) isHidden = cull(pass, mesh)
      last = new WeakRef(pass)
      return isHidden
    })
  }
  const observers = [
    scene.onBeforeAnimationsObservable.add(() => batch.drawAll()),
    scene.onAfterDrawPhaseObservable.add(() => batch.drawAll()),
  ]
  for (const observer of observers) onAbort(life, () => observer.remove())
}
