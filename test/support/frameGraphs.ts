import { FrameGraph } from '@babylonjs/core/FrameGraph/frameGraph.js'
import {
  backbufferColorTextureHandle,
  backbufferDepthStencilTextureHandle,
} from '@babylonjs/core/FrameGraph/frameGraphTypes.js'
import { NodeRenderGraph } from '@babylonjs/core/FrameGraph/Node/nodeRenderGraph.js'
import { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import { FrameGraphClearTextureTask } from '@babylonjs/core/FrameGraph/Tasks/Texture/clearTextureTask.js'

/** Ways to build a frame graph that draws a stage as the scene's own loop would. */
export const GRAPHS = {
  async 'a NodeRenderGraph'({ scene }) {
    const graph = await NodeRenderGraph.CreateDefaultAsync('graph', scene, { rebuildGraphOnEngineResize: false })
    graph.getBlockByName('Clear').color = scene.clearColor
    await graph.buildAsync()
    return graph.frameGraph
  },
  async 'a hand-built graph'({ scene, camera }) {
    const graph = new FrameGraph(scene)
    const targets = { targetTexture: backbufferColorTextureHandle, depthTexture: backbufferDepthStencilTextureHandle }
    const clear = new FrameGraphClearTextureTask('clear', graph)
    const draw = new FrameGraphObjectRendererTask('draw', graph, scene)
    graph.addTask(Object.assign(clear, targets, { color: scene.clearColor, clearDepth: true }))
    graph.addTask(Object.assign(draw, targets, { camera, objectList: { meshes: scene.meshes, particleSystems: [] } }))
    await graph.buildAsync()
    return graph
  },
}
