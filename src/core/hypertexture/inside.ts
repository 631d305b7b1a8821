import { firstSample, type GridMesh, lastSample } from './grid.js'

/** Shifts the grid's lines off the edges and corners that meshes tend to have at round coordinates. */
const NUDGE = [0.000137, 0.000291, 0.000419]

export interface Interior {
  /** 1 for every sample inside the mesh. */
  readonly inside: Uint8Array
  /** For a closed mesh, 1 if its triangles all face out and −1 if they all face in. For any other, 0. */
  readonly facing: number
}

/**
 * Finds the inside by ray stabbing (Nooruddin and Turk, 2003). Each sample casts six rays, along ±x, ±y and ±z, and is
 * inside if most of them find a non-zero winding number, so holes and overlapping parts do no harm.
 */
export function findInterior(mesh: GridMesh): Interior {
  const { dims } = mesh
  const strides = [1, dims[0], dims[0] * dims[1]]
  const votes = new Uint8Array(dims[0] * dims[1] * dims[2])
  const firstSigns = new Set<number>()
  let isBalanced = true

  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
    crossingsAlong(mesh, axis).forEach((crossings, line) => {
      crossings.sort((a, b) => a.at - b.at)
      const total = crossings.reduce((sum, { sign }) => sum + sign, 0)
      isBalanced &&= total === 0
      firstSigns.add(crossings[0].sign)
      // An even count that does not balance means triangles wound at random, where only parity can be trusted.
      const byParity = total !== 0 && crossings.length % 2 === 0
      const start = (line % dims[u]) * strides[u] + Math.floor(line / dims[u]) * strides[v]
      let passed = 0
      let winding = 0
      for (let i = 0; i < dims[axis]; i++) {
        while (passed < crossings.length && crossings[passed].at < i) winding += crossings[passed++].sign
        votes[start + i * strides[axis]] += byParity
          ? 2 * (passed % 2)
          : Number(winding !== 0) + Number(winding !== total)
      }
    })
  }
  return {
    inside: votes.map((count) => Number(count > 3)),
    facing: isBalanced && firstSigns.size === 1 ? [...firstSigns][0] : 0,
  }
}

interface Crossing {
  readonly at: number
  /** 1 where the line enters through an outward-facing triangle, −1 where it leaves. */
  readonly sign: number
}

/** A sparse array of the crossings on each of the grid's lines along `axis`. */
function crossingsAlong({ dims, positions: p, indices }: GridMesh, axis: number): Crossing[][] {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3]
  const lines = new Array<Crossing[]>(dims[u] * dims[v])
  for (let i = 0; i < indices.length; i += 3) {
    const a = indices[i] * 3
    const b = indices[i + 1] * 3
    const c = indices[i + 2] * 3
    const lastU = lastSample(p[a + u], p[b + u], p[c + u], 0.001, dims[u])
    const lastV = lastSample(p[a + v], p[b + v], p[c + v], 0.001, dims[v])
    for (let lineV = firstSample(p[a + v], p[b + v], p[c + v], 0.001); lineV <= lastV; lineV++) {
      for (let lineU = firstSample(p[a + u], p[b + u], p[c + u], 0.001); lineU <= lastU; lineU++) {
        const pu = lineU + NUDGE[u]
        const pv = lineV + NUDGE[v]
        const weightA = (p[b + u] - pu) * (p[c + v] - pv) - (p[b + v] - pv) * (p[c + u] - pu)
        const weightB = (p[c + u] - pu) * (p[a + v] - pv) - (p[c + v] - pv) * (p[a + u] - pu)
        const weightC = (p[a + u] - pu) * (p[b + v] - pv) - (p[a + v] - pv) * (p[b + u] - pu)
        if (!(weightA * weightB > 0 && weightA * weightC > 0)) continue
        const at =
          (weightA * p[a + axis] + weightB * p[b + axis] + weightC * p[c + axis]) / (weightA + weightB + weightC)
        const line = lineV * dims[u] + lineU
        lines[line] ??= []
        lines[line].push({ at, sign: -Math.sign(weightA) })
      }
    }
  }
  return lines
}
