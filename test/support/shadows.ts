import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'

/** A white, matt wall at z = 1 that takes shadows. */
export function createScreen(scene) {
  const wall = Object.assign(CreatePlane('wall', { size: 100 }, scene), { receiveShadows: true })
  wall.material = Object.assign(new StandardMaterial('wall', scene), { maxSimultaneousLights: 7 })
  wall.material.specularColor.setAll(0)
  wall.position.z = 1
  return wall
}

/** A lamp to the right of (x, 0, 1), and a box that shades that point from it but does not hide it from ahead. */
export function addLamp({ scene, spawn }, type, x = 0, values = {}) {
  const box = CreateBox('box', { size: 0.4 }, scene)
  box.position.set(x + 1, 0, 0)
  const Light = { type, direction: [-1, 0, 1], angle: 2, range: 6, shadows: true, shadowMapSize: 128, ...values }
  return { box, eid: spawn({ Transform: { position: [x + 2, 0, -1] }, Light }) }
}

/** How many of the scene's shadow maps are drawn while `work` runs. */
export function countMapDraws(scene, work) {
  let count = 0
  const maps = scene.lights.flatMap((light) => light.getShadowGenerator()?.getShadowMap() ?? [])
  const observers = maps.map((map) => map.onBeforeBindObservable.add(() => count++))
  work()
  for (const observer of observers) observer.remove()
  return count
}
