export { caverns } from '../caverns/caverns.js'
export * from './landscapes.js'
export * from './shapes.js'
