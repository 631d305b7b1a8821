// Where an entity shows its material's noise. Lengths are in features of the noise's first octave.

import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import { Matrix, Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import type { AbstractMesh } from '@babylonjs/core/Meshes/abstractMesh.js'
import { frequenciesOf } from '../../core/material/solidTexture.js'
import type { Vec3 } from '../../core/schema.js'
import { add, scaled } from '../../core/vector.js'
import { bindingOf } from '../../materials/materialLayer.js'
import type { ProceduralMaterial } from '../../materials/procedural/proceduralMaterial.js'

/** The camera is seldom nearer to the rock than this many voxels, so a level that reaches less far would go unread. */
const LEAST_REACH = 8
/** How far ahead of the camera a window's centre is, as a share of its reach. More would cost more to turn round. */
const LEAD = 0.7

/** See `NoiseCache.follow` and `planClipmap`. */
export interface NoiseRegion {
  readonly point: Vec3
  readonly lead: Vec3
  readonly reach: number
}

/** The part of a terrain that is ahead of the camera. */
export function terrainRegion(
  procedural: ProceduralMaterial,
  worldFromTerrain: Matrix,
  voxelSize: number,
  camera: Camera,
): NoiseRegion {
  const { values, textureFromModel } = procedural
  const worldFromEye = camera.computeWorldMatrix()
  const modelFromEye = values.space === 'world' ? worldFromEye : worldFromEye.multiply(Matrix.Invert(worldFromTerrain))
  const { m } = modelFromEye.multiply(noiseFromModel(procedural))
  const ahead: Vec3 = [m[8], m[9], m[10]]
  const lead = camera.getScene().useRightHandedSystem ? -LEAD : LEAD
  const lowestFrequency = Math.min(...frequenciesOf(values).filter((frequency) => frequency > 0))
  return {
    point: [m[12], m[13], m[14]],
    lead: scaled(ahead, lead / Math.max(...ahead.map(Math.abs), 1e-9)),
    reach: LEAST_REACH * voxelSize * Math.cbrt(Math.abs(textureFromModel.determinant())) * lowestFrequency,
  }
}

/** The cube round a model's meshes. */
export function modelRegion(procedural: ProceduralMaterial, meshes: Iterable<AbstractMesh>): NoiseRegion {
  const fromModel = noiseFromModel(procedural)
  const [min, max] = [1, -1].map((sign) => new Vector3().setAll(sign * Number.POSITIVE_INFINITY))
  for (const mesh of meshes) {
    const place = procedural.values.space === 'world' ? mesh.getWorldMatrix() : bindingOf(mesh)?.modelFromMesh
    const fromMesh = place?.multiply(fromModel) ?? fromModel
    for (const corner of mesh.getBoundingInfo().boundingBox.vectors) {
      const point = Vector3.TransformCoordinates(corner, fromMesh)
      min.minimizeInPlace(point)
      max.maximizeInPlace(point)
    }
  }
  const half = max.subtract(min).scale(0.5).asArray()
  return { point: add(min.asArray(), half), lead: [0, 0, 0], reach: Math.max(...half) }
}

function noiseFromModel({ values, textureFromModel, phase }: ProceduralMaterial): Matrix {
  return textureFromModel
    .multiply(Matrix.Translation(...scaled(phase.drift, -1)))
    .multiply(Matrix.Scaling(...frequenciesOf(values)))
}
