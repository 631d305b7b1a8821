import { LightGizmo } from '@babylonjs/core/Gizmos/lightGizmo.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import type { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { UtilityLayerRenderer } from '@babylonjs/core/Rendering/utilityLayerRenderer.js'
import { snapshotOf } from '../render/lights/lightSnapshot.js'

/** Shows where an entity's light is, and where it points. */
export class LightMarker {
  private readonly utilityLayer: UtilityLayerRenderer
  private shown?: { light: Light; gizmo: LightGizmo }

  constructor(utilityLayer: UtilityLayerRenderer) {
    this.utilityLayer = utilityLayer
  }

  follow(node: TransformNode | undefined): void {
    const light = node?.getChildren((child): child is Light => child instanceof Light, true)[0]
    if (light !== this.shown?.light) this.dispose()
    if (!node || !light) return
    this.shown ??= {
      light,
      gizmo: Object.assign(new LightGizmo(this.utilityLayer), { light: stubOf(light), scaleRatio: 3 }),
    }
    const marker = this.shown.gizmo.attachedMesh
    marker?.position.copyFrom(node.absolutePosition)
    marker?.setDirection(snapshotOf(light).axis)
  }

  dispose(): void {
    this.shown?.gizmo.dispose()
    this.shown = undefined
  }
}

/**
 * A stub of the light's class, which selects the gizmo's shape, with no parent, position or direction. Given the real
 * light, `LightGizmo` would overwrite its local direction with its world direction whenever the entity rotates.
 */
function stubOf(light: Light): Light {
  return Object.create(Object.getPrototypeOf(light), { parent: {}, position: {}, direction: {} })
}
