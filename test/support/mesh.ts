const pointOf = (positions, i) => [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]]

/** The directed edges that have no opposite, as pairs of points. Points that round alike count as one. */
export function openEdges(meshes, digits = 3) {
  const balance = new Map()
  for (const { positions, indices } of meshes) {
    const keyOf = (i) =>
      pointOf(positions, indices[i])
        .map((part) => Math.round(part * 10 ** digits) / 10 ** digits + 0)
        .join()
    for (let i = 0; i < indices.length; i++) {
      const [from, to] = [keyOf(i), keyOf(i % 3 === 2 ? i - 2 : i + 1)]
      const edge = from < to ? `${from} ${to}` : `${to} ${from}`
      if (from !== to) balance.set(edge, (balance.get(edge) ?? 0) + (from < to ? 1 : -1))
    }
  }
  return [...balance]
    .filter(([, count]) => count !== 0)
    .map(([edge]) => edge.split(' ').map((point) => point.split(',').map(Number)))
}

/** By the divergence theorem; positive where the triangles face out. */
export function enclosedVolume({ positions, indices }) {
  let sum = 0
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointOf(positions, indices[i + corner]))
    for (let k = 0; k < 3; k++) sum += a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])
  }
  return sum / 6
}

export function verticesOf({ positions }) {
  return Array.from({ length: positions.length / 3 }, (_, i) => pointOf(positions, i))
}

export function volumeOf(dims, valueAt, spacing = [1, 1, 1]) {
  const [width, height, depth] = dims
  const data = new Float32Array(width * height * depth).map((_, i) =>
    valueAt(i % width, Math.floor(i / width) % height, Math.floor(i / width / height)),
  )
  return { dims, spacing, data }
}

/** Of some open edges, those that no other lies on. It forgives two points that are equal but round apart. */
export function unmatched(edges) {
  const isNear = (a, b) => a.every((part, axis) => Math.abs(part - b[axis]) < 0.0025)
  const isSame = ([a, b], [c, d]) => (isNear(a, c) && isNear(b, d)) || (isNear(a, d) && isNear(b, c))
  return edges.filter((edge) => !isNear(...edge) && !edges.some((other) => other !== edge && isSame(edge, other)))
}
