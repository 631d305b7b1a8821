import { GizmoManager } from '@babylonjs/core/Gizmos/gizmoManager.js'
import { Matrix, Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import { UtilityLayerRenderer } from '@babylonjs/core/Rendering/utilityLayerRenderer.js'
import { localMatrixOf } from '../babylon/nodePlacement.js'
import type { Editing } from './editing.js'
import { LightMarker } from './lightMarker.js'
/** Drags an entity's `Transform`, or its material's `placement`. */
export class Gizmos {
  private readonly editing: Editing
  private readonly manager: GizmoManager
  /** A proxy node that the gizmos drag. Its transform is copied to the component. */
  private readonly handle: TransformNode
  private readonly marker: LightMarker
  private target?: { eid: number; isTexture: boolean }
  private readonly observer: IObserver

  constructor(editing: Editing, act: (action: () => void) => void) {
    const { scene } = editing.meso
    this.editing = editing
    this.handle = Object.assign(new TransformNode('panel handle', scene), { rotationQuaternion: Quaternion.Identity() })
    const utilityLayer = new UtilityLayerRenderer(scene)
    this.manager = Object.assign(new GizmoManager(scene, 1.5, utilityLayer, utilityLayer), {
      usePointerToAttachGizmos: false,
    })
    // `GizmoManager` turns the depth clear off, which would hide a gizmo that lies inside its entity's mesh.
    utilityLayer.utilityLayerScene.autoClearDepthAndStencil = true
    this.marker = new LightMarker(utilityLayer)
    this.observer = scene.onBeforeAnimationsObservable.add(() => {
      if (this.manager.isDragging) act(() => this.write())
      else this.read()
      this.marker.follow(this.node)
    })
  }

  show(eid: number | undefined, tool: string, isTexture: boolean): void {
    this.target = eid === undefined ? undefined : { eid, isTexture }
    Object.assign(this.manager, {
      positionGizmoEnabled: tool === 'move',
      rotationGizmoEnabled: tool === 'turn',
      scaleGizmoEnabled: tool === 'scale',
    })
    this.manager.scaleRatio = 2
    const { rotationGizmo } = this.manager.gizmos
    // Babylon's gizmo cannot rotate about the local axes of a node that is scaled non-uniformly.
    if (rotationGizmo) rotationGizmo.updateGizmoRotationToMatchAttachedMesh = false
    // The sector that shows the dragged angle has only a GLSL shader, for which WebGPU would download a compiler.
    const { utilityLayerScene } = this.manager.utilityLayer
    if (utilityLayerScene.getEngine().isWebGPU)
      for (const sector of utilityLayerScene.getMeshesById('rotationDisplay')) sector.isVisible = false
    this.manager.attachToNode(this.target ? this.handle : null)
    this.read()
  }

  dispose(): void {
    this.observer.remove()
    for (const part of [this.marker, this.manager, this.handle]) part.dispose()
  }

  private get node(): TransformNode | undefined {
    const { editing, target } = this
    return target && editing.componentsOf(target.eid).length > 0 ? editing.meso.node(target.eid) : undefined
  }

  /**
   * The material's `placement` if the gizmos drag the texture. Undefined if they drag the entity or it has no material.
   */
  private get placement(): number[] | undefined {
    if (!this.target?.isTexture) return undefined
    return this.editing.valuesOf(this.target.eid, 'ProceduralMaterial')?.placement as number[] | undefined
  }

  private read(): void {
    const { handle, node } = this
    if (!node) return
    const { placement } = this
    handle.parent = placement ? node : node.parent
    const place = placement ? Matrix.FromArray(placement).invert() : localMatrixOf(node)
    place.decompose(
      handle.scaling,
      handle.rotationQuaternion ?? undefined,
      handle.position,
      placement ? undefined : node,
    )
  }

  private write(): void {
    const { editing, handle, target } = this
    if (!target) return
    const rounded = (parts: ArrayLike<number>): number[] => Array.from(parts, (part) => Number(part.toFixed(4)))
    if (this.placement)
      editing.write(target.eid, 'ProceduralMaterial', { placement: rounded(localMatrixOf(handle).clone().invert().m) })
    else {
      const [position, rotation, scale] = [
        handle.position,
        (handle.rotationQuaternion as Quaternion).toEulerAngles(),
        handle.scaling,
      ].map((each) => rounded(each.asArray()))
      editing.write(target.eid, 'Transform', { position, rotation, scale })
    }
  }
}
