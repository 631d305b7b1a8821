// AssemblyScript. kernels.ts declares these exports to TypeScript.
export { addScaled, blend, capsule, clamp, fill, fold } from './fields'
export { classify, triangulate } from './mesher'
export { addNoise } from './noise'

export function heapStart(): usize {
  return __heap_base
}
