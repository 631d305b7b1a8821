import { SceneInstrumentation } from '@babylonjs/core/Instrumentation/sceneInstrumentation.js'
import { StandardMaterial } from '@babylonjs/core/Materials/standardMaterial.js'
import { CreateSphere } from '@babylonjs/core/Meshes/Builders/sphereBuilder.js'
import { bakeTexture, budgets, fitTexture, materials } from 'mesoscape'
import { createPicture } from '../../src/gpu/textures.ts'
import { createNodeMarble } from '../baselines/nodeMarble.ts'
import { benchStage, circling, finishFrame } from '../frames.ts'
import { against, race, round, speedUp } from '../measure.ts'

const MARBLE = { ...materials.pinkMarble, octaves: 4 }

/** A ball that fills the view, under two lights. */
async function openBall(backEnd, dress) {
  const stage = await benchStage(backEnd)
  stage.spawn({ Light: { intensity: 0.3 } })
  stage.spawn({ Light: { type: 'directional', direction: [0.5, -0.5, 0.7] } })
  const ball = Object.assign(CreateSphere('ball', { diameter: 3.4, segments: 16 }, stage.scene), {
    material: new StandardMaterial('own', stage.scene),
  })
  dress(ball, stage)
  await stage.shoot()
  // Software renderers are very slow at anisotropic filtering, which would flatter the fit.
  for (const texture of stage.scene.textures) texture.anisotropicFilteringLevel = 1
  return stage
}

const coated = (ProceduralMaterial) => (source, stage) => stage.spawn({ Model: { source }, ProceduralMaterial })

export default async function* materialSuite({ backEnd }) {
  const example = bakeTexture(materials.limestone, { width: 512, height: 512, size: 12 })
  const [full, compact] = [await fitTexture(example), await fitTexture(example, { compact: true })]
  const dressings = {
    marble(ball, stage) {
      Object.assign(stage.meso.budget, budgets.medium)
      coated(MARBLE)(ball, stage)
    },
    exact: coated(MARBLE),
    nodes: (ball, { scene }) => Object.assign(ball, { material: createNodeMarble(scene, MARBLE.colormap) }),
    image(ball, { scene }) {
      ball.material.diffuseTexture = createPicture(scene, example)
    },
    tiled: coated({ pattern: 'tiled', image: example, mapping: 'uv' }),
    full: coated({ ...full, mapping: 'uv' }),
    compact: coated({ ...compact, mapping: 'uv' }),
  }
  const stages = []
  for (const [name, dress] of Object.entries(dressings)) stages.push([name, await openBall(backEnd, dress)])
  const times = await race(Object.fromEntries(stages.map(([name, stage]) => [name, circling(stage, 3)])), {
    rounds: 21,
  })
  for (const [, stage] of stages) stage.dispose()
  yield speedUp('marble of four octaves', times.marble, 'NodeMaterial', times.nodes, 1)
  yield speedUp('  with no budget, and so no cache', times.exact, 'NodeMaterial', times.nodes)
  for (const [name, fit] of Object.entries({ full, compact }))
    yield `a ${name} fit of ${fit.spectrum.noises.length} noises: ${round(times[name])} ms, ${round(times[name] / times.image)}× an image's ${round(times.image)} ms`
  yield `a tiled photo: ${round(times.tiled)} ms, ${against(times.tiled / times.image, "× an image's", { atMost: 2.5 })}`

  const crowd = await openBall(backEnd, (ball, { spawn }) => {
    for (let seed = 0; seed < 1000; seed++)
      spawn({
        Model: { source: ball.createInstance('one') },
        Transform: { position: [(seed % 32) / 16 - 1, (seed >> 5) / 16 - 1, -2], scale: 0.01 },
        ProceduralMaterial: { ...MARBLE, seed },
      })
    ball.isVisible = false
  })
  const { drawCallsCounter } = new SceneInstrumentation(crowd.scene)
  await finishFrame(crowd)
  yield `1,000 instances, each with its own seed: ${against(drawCallsCounter.current, ' draw calls', { atMost: 1 })}`
  crowd.dispose()
}
