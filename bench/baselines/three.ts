import { MeshBasicMaterial } from 'three'
import { MarchingCubes } from 'three/addons/objects/MarchingCubes.js'

/** three's addon, which also gives normals. It caches them, so the cache is cleared as its own `reset` does. */
export function threeMesher(side) {
  const cubes = new MarchingCubes(side, new MeshBasicMaterial(), false, false, side ** 3)
  cubes.isolation = 0
  return (data) => {
    cubes.field = data
    for (let i = 0; i < data.length; i++) cubes.normal_cache[3 * i] = 0
    cubes.update()
  }
}
