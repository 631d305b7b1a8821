import type { Camera } from '@babylonjs/core/Cameras/camera.js'
import type { FrameGraphObjectRendererTask } from '@babylonjs/core/FrameGraph/Tasks/Rendering/objectRendererTask.js'
import type { Scene } from '@babylonjs/core/scene.js'

/** The cameras that a scene is drawn with. Under a frame graph Babylon clears the active ones, and its tasks have them. */
export function camerasOf(scene: Scene): readonly Camera[] {
  const inGraph = new Set(objectRendererTasksOf(scene).map(({ camera }) => camera))
  if (inGraph.size > 0) return [...inGraph]
  if (scene.activeCameras?.length) return scene.activeCameras
  return scene.activeCamera ? [scene.activeCamera] : []
}

/** The frame graph's tasks that draw meshes. Telling them by their members keeps their code out of a game's bundle. */
export function objectRendererTasksOf(scene: Scene): FrameGraphObjectRendererTask[] {
  const tasks = (scene.frameGraph?.tasks ?? []) as FrameGraphObjectRendererTask[]
  return tasks.filter((task) => task.objectRenderer && task.camera && !task.disabled)
}

/** Those of them that draw the picture, rather than its depths or normals. */
export function colorTasksOf(scene: Scene): FrameGraphObjectRendererTask[] {
  return objectRendererTasksOf(scene).filter((task) => !('textureDescriptions' in task))
}

/** The left and the right camera, if a camera is drawing both at once. */
export function multiviewEyesOf(camera: Camera): readonly Camera[] | undefined {
  return camera._renderingMultiview ? camera.rigCameras : undefined
}
