export * from './landscapes.js'
export * from './shapes.js'
