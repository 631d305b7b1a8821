import { GizmoManager } from '@babylonjs/core/Gizmos/gizmoManager.js'
import { LightGizmo } from '@babylonjs/core/Gizmos/lightGizmo.js'
import { Light } from '@babylonjs/core/Lights/light.js'
import { Matrix, Quaternion } from '@babylonjs/core/Maths/math.vector.js'
import { TransformNode } from '@babylonjs/core/Meshes/transformNode.js'
import type { IObserver } from '@babylonjs/core/Misc/observable.js'
import { UtilityLayerRenderer } from '@babylonjs/core/Rendering/utilityLayerRenderer.js'
import { localMatrixOf } from '../render/engineInternals.js'
import type { Editing } from './editing.js'
/** Drags an entity's `Transform`, or its material's `placement`. */
export class Gizmos {
  private readonly editing: Editing
  private readonly manager: GizmoManager
  /** The gizmos move this, and the component is written from it. */
  private readonly handle: TransformNode
  private lamp?: LightGizmo
  private target?: { eid: number; isTexture: boolean }
  private readonly observer: IObserver

  constructor(editing: Editing, act: (action: () => void) => void) {
    const { scene } = editing.meso
    this.editing = editing
    this.handle = Object.assign(new TransformNode('panel handle', scene), { rotationQuaternion: Quaternion.Identity() })
    const layer = new UtilityLayerRenderer(scene)
    this.manager = Object.assign(new GizmoManager(scene, 1.5, layer, layer), { usePointerToAttachGizmos: false })
    this.observer = scene.onBeforeAnimationsObservable.add(() =>
      this.manager.isDragging ? act(() => this.write()) : this.read(),
    )
  }

  show(eid: number | undefined, tool: string, isTexture: boolean): void {
    const isShown = eid !== undefined && (!isTexture || this.editing.valuesOf(eid, 'ProceduralMaterial'))
    this.target = isShown ? { eid, isTexture } : undefined
    Object.assign(this.manager, {
      positionGizmoEnabled: tool === 'move',
      rotationGizmoEnabled: tool === 'turn',
      scaleGizmoEnabled: tool === 'scale',
    })
    this.manager.scaleRatio = 2
    const { rotationGizmo } = this.manager.gizmos
    // Babylon cannot turn about a node's own axes where it is scaled unevenly.
    if (rotationGizmo) rotationGizmo.updateGizmoRotationToMatchAttachedMesh = false
    this.manager.attachToNode(isShown ? this.handle : null)
    this.read()
  }

  dispose(): void {
    this.observer.remove()
    for (const part of [this.lamp, this.manager, this.handle]) part?.dispose()
  }

  private read(): void {
    const { editing, handle, target } = this
    const node = target && editing.componentsOf(target.eid).length > 0 ? editing.meso.node(target.eid) : undefined
    this.markLight(node?.getChildren((child) => child instanceof Light, true)[0] as Light | undefined)
    if (!target || !node) return
    const placement =
      target.isTexture && (editing.valuesOf(target.eid, 'ProceduralMaterial')?.placement as number[] | undefined)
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
    if (target.isTexture)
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

  /** Babylon's marker follows the light one way only: it has no handles of its own. */
  private markLight(light: Light | undefined): void {
    if (light === (this.lamp?.light ?? undefined)) return
    this.lamp?.dispose()
    this.lamp = light && Object.assign(new LightGizmo(this.manager.utilityLayer), { light })
  }
}
