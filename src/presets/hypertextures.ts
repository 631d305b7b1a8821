// Biomes name these presets by text, so they need them all. A game that uses one downloads only its file until then.
// biome-ignore-all assist/source/organizeImports: the snapshot in test/package/api.txt keeps this order.

export * from './growths.js'
export * from './plumes.js'
export * from './basics.js'
