import '@babylonjs/core/Culling/ray.js'
import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { Engine } from '@babylonjs/core/Engines/engine.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Scene } from '@babylonjs/core/scene.js'
import { createWorld } from 'bitecs'
import { createMesoscape } from 'mesoscape'

const engine = new Engine(Object.assign(document.createElement('canvas'), { width: 16, height: 16 }))

/** What the examples in the docs take as given. */
export function given() {
  const [scene, world] = [new Scene(engine), createWorld()]
  const camera = new FreeCamera('camera', new Vector3(0, 0, -3), scene)
  const meso = createMesoscape(world, scene)
  async function finish() {
    for (let frame = 0; frame < 2; frame++) {
      await meso.whenReady()
      scene.render()
    }
    scene.dispose()
  }
  return { scene, world, camera, meso, finish, ...meso.components }
}
