// AssemblyScript. kernels.ts declares these exports to TypeScript.
export { boxAround, caverns } from './caverns'
export { addScaled, blend, box, capsule, clamp, fill, fold, ridge, torus } from './fields'
export { classify, skipSides, triangulate } from './mesher'
export { addNoise } from './noise'

export function heapStart(): usize {
  return __heap_base
}
