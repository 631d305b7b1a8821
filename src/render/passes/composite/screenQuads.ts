import { BoundingInfo } from '@babylonjs/core/Culling/boundingInfo.js'
import type { Material } from '@babylonjs/core/Materials/material.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { clamp } from '../../../core/scalar.js'
import { OwnMesh } from '../../ownMesh.js'
import { ENDLESS } from './depthSlices.js'

/**
 * A mesh for a composite material to spread over parts of the screen. Its four vertices all lie at one point, so that
 * no other pass draws it, and their normals name the corners. It is invisible but while it is in a view's queue.
 */
export class ScreenQuad extends OwnMesh {
  private readonly sortBounds = new BoundingInfo(Vector3.Zero(), Vector3.Zero())

  constructor(material: Material) {
    super('mesoscape composite', material.getScene())
    this.setVerticesData('position', new Float32Array(12))
    this.setVerticesData('normal', [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1])
    this.setIndices([0, 1, 2, 2, 1, 3])
    this.material = material
    this.isVisible = false
    this.freezeWorldMatrix()
    Object.assign(this.subMeshes[0], { getBoundingInfo: () => this.sortBounds, isInFrustum: () => true })
  }

  /** Babylon takes a forced instance count for thin instances, and would read matrices that are not there. */
  override get hasThinInstances(): boolean {
    return false
  }

  /** Has Babylon sort it among the transparent meshes as if it were this far from the camera. An endless one comes first, but for an infinite one. */
  sortAt(eye: Vector3, distance: number): void {
    this.sortBounds.boundingSphere.centerWorld.copyFrom(eye).x += clamp(distance, 0, ENDLESS)
    this.alphaIndex = distance < ENDLESS ? Number.MAX_VALUE : -Number.MAX_VALUE * (distance > ENDLESS ? 1 : 0.5)
  }
}

/** The quads of one material. Each keeps its shaders from frame to frame. */
export class QuadPool {
  private readonly material: Material
  private readonly quads: ScreenQuad[] = []
  private used = 0

  constructor(material: Material) {
    this.material = material
  }

  /** The one that is asked whether the material is ready. */
  get first(): ScreenQuad {
    return this.quadAt(0)
  }

  /** A quad that is visible until `reset`. */
  take(): ScreenQuad {
    return Object.assign(this.quadAt(this.used++), { isVisible: true })
  }

  reset(): void {
    for (; this.used > 0; this.used--) this.quads[this.used - 1].isVisible = false
  }

  release(): void {
    this.used = 0
    for (const quad of this.quads.splice(0)) quad.dispose()
  }

  private quadAt(index: number): ScreenQuad {
    // A game may dispose of every mesh in its scene.
    if (this.quads[index]?.isDisposed() !== false) this.quads[index] = new ScreenQuad(this.material)
    return this.quads[index]
  }
}
