import { meshChunk } from '../core/terrain/chunk.js'
import { traceHorizon } from '../core/terrain/horizon.js'
import { layOutChunks } from '../core/terrain/layout.js'

export const terrainTasks = { layOutChunks, meshChunk, traceHorizon }
