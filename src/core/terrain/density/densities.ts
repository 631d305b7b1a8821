export { caverns } from '../caverns/caverns.js'
export * from './landscapes.js'
export { mesh } from './mesh.js'
export * from './shapes.js'
