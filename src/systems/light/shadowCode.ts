// What only a scene with shadows downloads.

export { shadowCacheOf } from './shadowCache.js'
export { shadowPoolOf } from './shadowPool.js'
