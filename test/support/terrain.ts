/** A terrain's visible meshes as plain triangles in the world. */
export function trianglesInWorld(terrain) {
  return terrain.meshes.map((mesh) => {
    const corner = mesh.computeWorldMatrix(true).getTranslation().asArray()
    return {
      indices: mesh.getIndices(),
      positions: Array.from(mesh.getVerticesData('position'), (part, i) => part + corner[i % 3]),
    }
  })
}

/** Lets finished jobs report. */
export const nextTask = () => new Promise((resolve) => setTimeout(resolve))
