import { FreeCamera } from '@babylonjs/core/Cameras/freeCamera.js'
import { Engine } from '@babylonjs/core/Engines/engine.js'
import { WebGPUEngine } from '@babylonjs/core/Engines/webgpuEngine.js'
import { HemisphericLight } from '@babylonjs/core/Lights/hemisphericLight.js'
import { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { Scene } from '@babylonjs/core/scene.js'
import { addComponent, addEntity, createWorld, removeEntity, set } from 'bitecs'
import { createMesoscape, densities, hypertextures, materials, readVolume } from 'mesoscape'

/** Builds a level, then takes it apart an entity at a time. Returns a picture of each stage. */
async function play() {
  const canvas = document.querySelector('canvas')
  const engine = location.search === '?webgpu' ? new WebGPUEngine(canvas) : new Engine(canvas)
  await engine.initAsync?.()
  const scene = new Scene(engine)
  new FreeCamera('camera', new Vector3(0, 0.4, -4), scene)
  new HemisphericLight('sky', new Vector3(0, 1, -1), scene)

  const world = createWorld()
  const meso = createMesoscape(world, scene)
  const { Model, ProceduralMaterial, Hypertexture, VolumeSplat, IsoTerrain, Fog } = meso.components

  const cave = addEntity(world)
  addComponent(
    world,
    cave,
    set(IsoTerrain, { density: densities.caves({ seed: 7 }), voxelSize: 0.5, viewDistance: 64 }),
  )
  addComponent(world, cave, set(ProceduralMaterial, materials.pinkMarble))

  const statue = addEntity(world)
  addComponent(world, statue, set(Model, { source: 'statue.glb' }))
  addComponent(world, statue, set(Hypertexture, hypertextures.sponge))

  const smoke = addEntity(world)
  addComponent(world, smoke, set(VolumeSplat, { volume: await readVolume('plume.nii.gz'), size: 4 }))

  const air = addEntity(world)
  addComponent(world, air, set(Fog, { mode: 'exp', density: 0.02, color: [0.4, 0.4, 0.5] }))

  await meso.whenReady()
  const changes = [
    () => {},
    () => {
      Fog.density[air] = 0.05
    },
    ...[smoke, statue, cave].map((eid) => () => removeEntity(world, eid)),
  ]
  return changes.map((change) => {
    change()
    engine.beginFrame()
    scene.render()
    engine.endFrame()
    return canvas.toDataURL()
  })
}

window.pictures = play()
