import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js'
import { Scene } from '@babylonjs/core/scene.js'
import { addComponent, addEntity, createWorld, set } from 'bitecs'
import { createMesoscape } from 'mesoscape'

/** Meshes a density that this page has no code to make. Returns the floor under the origin, and the count of chunks. */
window.receive = async (density) => {
  const world = createWorld()
  const meso = createMesoscape(world, new Scene(new NullEngine()))
  const eid = addEntity(world)
  addComponent(world, eid, set(meso.components.IsoTerrain, { density, viewDistance: 8 }))
  await meso.whenReady()
  const terrain = meso.terrain(eid)
  return [terrain.raycast({ x: 0, y: 0, z: 0 }, { x: 0, y: -1, z: 0 }).distance, terrain.meshes.length]
}
