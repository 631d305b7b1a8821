import { NullEngine } from '@babylonjs/core/Engines/nullEngine.js'
import { onTestFinished } from 'vitest'
import { createGame } from './game.ts'

/** A game that draws nothing, for the length of one test. */
export function openHeadless(options) {
  const engine = new NullEngine()
  onTestFinished(() => engine.dispose())
  return createGame(engine, options)
}
