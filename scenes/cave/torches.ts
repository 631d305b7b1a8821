import type { Vector3 } from '@babylonjs/core/Maths/math.vector.js'
import { CreateCylinder } from '@babylonjs/core/Meshes/Builders/cylinderBuilder.js'
import { addComponent, observe, onAdd } from 'bitecs'
import { hypertextures, materials } from 'mesoscape'
import type { Page } from '../page/page.js'

/** A saved torch is this tag and a Transform. */
export const Torch = {}

/** Gives each torch, new or loaded, its stick, flame and light. */
export function lightTorches({ scene, world, meso, spawn }: Page): void {
  const stick = { height: 0.6, diameterTop: 0.07, diameterBottom: 0.04, tessellation: 8 }
  observe(world, onAdd(Torch), (torch) => {
    const parts = [
      spawn({
        Transform: { position: [0, 0.22, 0] },
        Model: { source: CreateCylinder('stick', stick, scene) },
        ProceduralMaterial: materials.oak,
      }),
      spawn({
        Transform: { position: [0, 0.6, 0], scale: 0.3 },
        Hypertexture: hypertextures.torchFlame,
        Light: { type: 'point', color: [1, 0.6, 0.28], intensity: 2, range: 11, flicker: 0.3 },
      }),
    ]
    for (const part of parts) meso.node(part).parent = meso.node(torch)
  })
}

/** It stands on a floor, and leans out of a wall. */
export function placeTorch({ world, spawn }: Page, point: Vector3, normal: Vector3): void {
  const rotation = [0.45 * Math.hypot(normal.x, normal.z), Math.atan2(normal.x, normal.z), 0]
  addComponent(world, spawn({ Transform: { position: point.add(normal.scale(0.06)), rotation } }), Torch)
}
