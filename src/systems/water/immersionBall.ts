import type { Material } from '@babylonjs/core/Materials/material.js'
import { CreateSphereVertexData } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import type { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { WATER_ATTRIBUTES } from '../../materials/water/waterMaterial.js'
import { createLiquidMesh } from './sheetMesh.js'

/** A ball of radius 1 that is seen from within. Round a camera under water, it covers the view and samples the light. */
export function createImmersionBall(material: Material, scene: Scene): Mesh {
  const ball = createLiquidMesh(material, scene)
  // Babylon's own triangles have the other winding than those that `createLiquidMesh` expects.
  CreateSphereVertexData({ diameter: 2, segments: 6 }).applyToMesh(ball)
  ball.removeVerticesData('uv')
  for (const [name, size] of Object.entries(WATER_ATTRIBUTES))
    ball.setVerticesData(name, new Float32Array(size * ball.getTotalVertices()), false, size)
  ball.alwaysSelectAsActiveMesh = true
  ball.setEnabled(false)
  return ball
}
