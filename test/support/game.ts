import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { Color4 } from '@babylonjs/core/Maths/math.color.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Scene } from '@babylonjs/core/scene.js'
import { addComponent, addEntity, createWorld, set } from 'bitecs'
import { createMesoscape } from 'mesoscape'

/** A black scene with Mesoscape in it, seen from 3 units in front of the origin, with x to the right. */
export function createGame(engine, { rightHanded = false, ...options } = {}) {
  const scene = new Scene(engine)
  scene.useRightHandedSystem = rightHanded
  scene.clearColor = new Color4(0, 0, 0, 1)
  const camera = new FreeCamera('camera', new Vector3(0, 0, rightHanded ? 3 : -3), scene)
  camera.setTarget(Vector3.Zero())
  camera.minZ = 0.05
  camera.maxZ = 200
  return { engine, scene, camera, ...join(scene, options) }
}

/** A world of its own in `scene`. */
export function join(scene, { manyLights = false, ...options } = {}) {
  const world = createWorld()
  const meso = createMesoscape(world, scene, options)
  if (manyLights) meso.expectManyLights()
  const errors = []
  meso.onError.add((error) => errors.push(error))
  const add = (eid, components) => {
    for (const [name, values] of Object.entries(components))
      addComponent(world, eid, set(meso.components[name], values))
    return eid
  }
  return { world, meso, errors, add, spawn: (components) => add(addEntity(world), components), ...meso.components }
}

/** How much of everything a scene holds, to compare before and after. */
export function census(scene) {
  const lists = [
    'meshes',
    'transformNodes',
    'materials',
    'multiMaterials',
    'textures',
    'lights',
    'geometries',
    'skeletons',
    'animationGroups',
  ]
  const counts = Object.fromEntries(lists.map((list) => [list, scene[list].length]))
  return { ...counts, gpuTextures: scene.getEngine().getLoadedTexturesCache().length }
}
