import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { hide } from '../../babylon/hiding.js'
import { OwnMesh } from '../ownMesh.js'
import type { Mist } from '../passes/fog/mist.js'
import type { Body, Medium } from './medium.js'
import { MediumProxy } from './mediumProxy.js'

/** The proxies of a world's media, and the game's meshes that they replace. */
export class MediumProxies {
  /** Those of the FogVolumes, which are not marched. */
  readonly mists = new Map<AbstractMesh, MediumProxy<Mist>>()
  private readonly scene: Scene
  private readonly byMesh = new Map<AbstractMesh, MediumProxy>()
  private readonly byReplaced = new Map<AbstractMesh, MediumProxy>()

  constructor(scene: Scene) {
    this.scene = scene
  }

  get meshes(): AbstractMesh[] {
    return [...this.byMesh.keys(), ...this.mists.keys()]
  }

  get all(): Iterable<MediumProxy> {
    return this.byMesh.values()
  }

  get isEmpty(): boolean {
    return this.byMesh.size + this.mists.size === 0
  }

  /** The proxy whose own mesh this is. */
  get(mesh: AbstractMesh): MediumProxy | undefined {
    return this.byMesh.get(mesh)
  }

  /** A render list with proxies in place of the meshes that they replace. It is the same list if it has none of those. */
  withStandIns(meshes: AbstractMesh[]): AbstractMesh[] {
    if (!meshes.some((mesh) => this.byReplaced.has(mesh))) return meshes
    return [...new Set(meshes.map((mesh) => this.byReplaced.get(mesh)?.mesh ?? mesh))]
  }

  add(entity: number, medium: Medium): MediumProxy {
    return this.addTo(this.byMesh, entity, medium)
  }

  addMist(entity: number, mist: Mist): MediumProxy<Mist> {
    return this.addTo(this.mists, entity, mist)
  }

  /** Shows a proxy in place of meshes, until the function that it returns is called. */
  replace(proxy: MediumProxy, meshes: readonly AbstractMesh[]): () => void {
    proxy.replaced = meshes
    const reveals = meshes.map((mesh) => {
      proxy.mesh.renderingGroupId = mesh.renderingGroupId
      this.byReplaced.set(mesh, proxy)
      return hide(mesh, proxy.mesh, true)
    })
    return () => {
      for (const mesh of meshes) this.byReplaced.delete(mesh)
      for (const reveal of reveals) reveal()
    }
  }

  remove({ mesh }: MediumProxy<Body>): void {
    this.byMesh.delete(mesh)
    this.mists.delete(mesh)
    mesh.dispose()
  }

  private addTo<M extends Body>(all: Map<AbstractMesh, MediumProxy<M>>, entity: number, body: M): MediumProxy<M> {
    const proxy = new MediumProxy(entity, body, new OwnMesh(`mesoscape medium ${entity}`, this.scene))
    all.set(proxy.mesh, proxy)
    return proxy
  }
}
