import * as blocks from '@babylonjs/core/Materials/Node/Blocks/index.js'
import { NodeMaterialSystemValues as System } from '@babylonjs/core/Materials/Node/Enums/nodeMaterialSystemValues.js'
import { NodeMaterial } from '@babylonjs/core/Materials/Node/nodeMaterial.js'
import { Color3 } from '@babylonjs/core/Maths/math.color.js'

/** A block with its inputs connected by name. A plain value becomes a uniform. */
function block(Kind, inputs = {}) {
  const made = new Kind('block')
  for (const [name, source] of Object.entries(inputs)) {
    const output = source.connectTo ? source : Object.assign(new blocks.InputBlock('value'), { value: source }).output
    output.connectTo(made[name])
  }
  return made
}

/** Marble as one would build it in Babylon's node editor: four noises, a gradient, and the lights of `StandardMaterial`. */
export function createNodeMarble(scene, colormap) {
  const { AddBlock, ScaleBlock, TransformBlock, InputBlock } = blocks
  const system = (value) => new InputBlock('system').setAsSystemValue(value).output
  const [position, normal] = ['position', 'normal'].map((name) => new InputBlock(name).setAsAttribute(name).output)
  const world = system(System.World)
  const worldPosition = block(TransformBlock, { vector: position, transform: world }).output
  const clip = block(TransformBlock, { vector: worldPosition, transform: system(System.ViewProjection) }).output
  const shifted = [1, 2, 4, 8].reduce(
    (sum, octave) => {
      const noise = block(blocks.SimplexPerlin3DBlock, {
        seed: block(ScaleBlock, { input: position, factor: 0.8 * octave }).output,
      })
      return block(AddBlock, {
        left: sum,
        right: block(ScaleBlock, { input: noise.output, factor: 0.8 / octave }).output,
      }).output
    },
    block(blocks.VectorSplitterBlock, { xyzIn: position }).x,
  )
  const wrapped = Object.assign(block(blocks.TrigonometryBlock, { input: shifted }), {
    operation: blocks.TrigonometryBlockOperations.Fract,
  })
  const gradient = block(blocks.GradientBlock, { gradient: wrapped.output })
  gradient.colorSteps = colormap.map(
    (stop) => new blocks.GradientBlockColorStep(stop.position, Color3.FromArray(stop.color)),
  )
  const worldNormal = Object.assign(block(TransformBlock, { vector: normal, transform: world }), {
    complementW: 0,
  }).output
  const light = block(blocks.LightBlock, {
    worldPosition,
    worldNormal,
    cameraPosition: system(System.CameraPosition),
    diffuseColor: gradient.output,
    glossiness: 1,
    glossPower: 64,
  })
  const material = new NodeMaterial('marble', scene, { shaderLanguage: Number(scene.getEngine().isWebGPU) })
  material.addOutputNode(block(blocks.VertexOutputBlock, { vector: clip }))
  material.addOutputNode(
    block(blocks.FragmentOutputBlock, {
      rgb: block(AddBlock, { left: light.diffuseOutput, right: light.specularOutput }).output,
    }),
  )
  material.build()
  return material
}
