import type { Material } from '@babylonjs/core/Materials/material.js'
import { MultiMaterial } from '@babylonjs/core/Materials/multiMaterial.js'
import { PBRMaterial } from '@babylonjs/core/Materials/PBR/pbrMaterial.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { BaseTexture } from '@babylonjs/core/Materials/Textures/baseTexture.js'
import type { Matrix } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { perScene } from '../babylon/sceneState.js'
import { isOpenPbr } from './stockMaterials.js'
import { createStoneMaterial } from './stoneMaterial.js'

/** What a component adds to a Babylon material: a procedural material, or triplanar maps. */
export interface MaterialLayer {
  /** What it shows. Layers with one source are alike, so they share a material. */
  readonly source: object
  applyTo(material: Material): void
}

/** What differs between the meshes that share a layered material. */
export interface MeshBinding {
  readonly original: Material | null
  /** Where the mesh lies in its model, so that one pattern runs through all the parts. */
  readonly modelFromMesh: Matrix
  /** A terrain's vertex colours are its occlusion, and are kept; a model's are paint, and are replaced. */
  readonly isTerrain: boolean
  readonly owner: { readonly seed: number }
}

/** The meshes of a scene whose materials have been overridden. */
export const meshBindingsOf = /* @__PURE__ */ perScene('mesh bindings', () => new WeakMap<AbstractMesh, MeshBinding>())

export function bindingOf(mesh: AbstractMesh): MeshBinding | undefined {
  return meshBindingsOf(mesh.getScene()).get(mesh)
}

/** The material that a mesh had before any component overrode it. */
export function ownMaterialOf(mesh: AbstractMesh): Material | null {
  const binding = bindingOf(mesh)
  return binding ? binding.original : mesh.material
}

/** A copy of a material with layers on it. The original, which other meshes may share, is not touched. */
export class LayeredMaterial {
  readonly material: Material
  private readonly parts: Material[]
  /** Textures that cloning made and that could not be traded for the original's. */
  private readonly ownTextures: BaseTexture[]

  constructor(original: Material | null, layers: readonly MaterialLayer[], scene: Scene) {
    if (original instanceof MultiMaterial) {
      this.parts = original.subMaterials.map((part) => copyOf(part, scene))
      const whole = new MultiMaterial(original.name, scene)
      whole.subMaterials = [...this.parts]
      this.material = whole
    } else {
      this.parts = [copyOf(original, scene)]
      this.material = this.parts[0]
    }
    const shared = new Set(original?.getActiveTextures())
    this.ownTextures = this.material.getActiveTextures().filter((texture) => texture && !shared.has(texture))
    for (const part of this.parts) for (const layer of layers) layer.applyTo(part)
  }

  dispose(): void {
    for (const owned of new Set([this.material, ...this.parts, ...this.ownTextures])) owned.dispose()
  }
}

/** A material of a kind that takes no plugin is replaced by plain stone. */
function copyOf(original: Material | null, scene: Scene): Material {
  if (!(original instanceof PBRMaterial || original instanceof StandardMaterial || isOpenPbr(original)))
    return createStoneMaterial(scene)
  const copy = original.clone(`${original.name} (procedural)`)
  copy.unfreeze()
  copy.sideOrientation = original.sideOrientation
  if (isOpenPbr(original)) copyLayers(original, copy)
  shareTextures(original, copy)
  return copy
}

/** The public setters of an object and of its classes, up to the one that `isLast`. They are not enumerable. */
function settingsOf(object: object, isLast: (owner: object) => boolean): string[] {
  const own = Object.entries(Object.getOwnPropertyDescriptors(object)).flatMap(([key, { set }]) =>
    set && /^[a-z]/.test(key) ? key : [],
  )
  return isLast(object) ? own : [...own, ...settingsOf(Object.getPrototypeOf(object), isLast)]
}

/** The clone of an OpenPBRMaterial has the defaults in all its layers. */
function copyLayers(original: Material, copy: Material): void {
  for (const key of settingsOf(original, (owner) => Object.hasOwn(owner, 'baseColor'))) {
    const value = Reflect.get(original, key)
    if (value !== undefined && value !== Reflect.get(copy, key)) Reflect.set(copy, key, value)
  }
}

/** Cloning a material clones its textures, and the clone of a mirror or a canvas is blank. */
function shareTextures(original: Material, copy: Material): void {
  for (const key of [...Object.keys(copy), ...settingsOf(copy, (owner) => owner === Object.prototype)]) {
    if (!/^[a-z]\w*Texture$/.test(key)) continue
    const [own, shared] = [Reflect.get(copy, key), Reflect.get(original, key)]
    if (own === shared || !(shared instanceof BaseTexture)) continue
    Reflect.set(copy, key, shared)
    if (own !== copy.getScene().environmentBRDFTexture) own?.dispose()
  }
}
