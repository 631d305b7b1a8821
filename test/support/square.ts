import { Camera } from '@babylonjs/core/Cameras/camera.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { CreatePlane } from '@babylonjs/core/Meshes/Builders/planeBuilder.js'

export const SOFT = {
  noiseAmplitude: 0.6,
  patternAmplitude: 0.5,
  frequency: 0.12,
  octaves: 2,
  colormap: [
    { position: 0, color: [0.8, 0.2, 0.2] },
    { position: 0.5, color: [0.3, 0.7, 0.5] },
    { position: 1, color: [0.8, 0.2, 0.2] },
  ],
}
export const SPECTRUM = {
  version: 1,
  width: 48,
  noises: [
    [2, 3, 30, 0.8, 0, 0],
    [2, 2, 0, 0, 1, 0.3],
  ],
  waves: [[2, 1, 40, 0.5, 0, 0]],
  palette: [
    [20, 30, 40],
    [130, 110, 90],
    [240, 230, 200],
  ],
  tints: [
    [9, 0, -9, 0, 9, 0],
    [9, 0, -9, 0, 9, 0],
  ],
  error: { histogram: 0, detail: 0 },
}

/** A unit square that fills the view. Under the default light each pixel is the material's colour. */
export async function openSquare(open, light = {}) {
  const stage = await open({ size: 48, autoUpdate: false })
  Object.assign(stage.camera, {
    mode: Camera.ORTHOGRAPHIC_CAMERA,
    orthoLeft: -0.5,
    orthoRight: 0.5,
    orthoBottom: -0.5,
    orthoTop: 0.5,
  })
  const lightEntity = stage.spawn({ Light: light })
  const square = CreatePlane('square', {}, stage.scene)
  square.material = new StandardMaterial('own', stage.scene)
  return { ...stage, square, light: lightEntity }
}
