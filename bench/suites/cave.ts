import { createEngine } from '../../test/support/stage.ts'
import { buildCave } from '../cave.ts'
import { openLevel, qualityOf, raceLevels, workOf } from '../levels.ts'
import { against, round } from '../measure.ts'

async function* raceCave(backEnd, title, { antialias, z, atMost, rockAtMost }) {
  const engine = await createEngine(backEnd, { antialias })
  const path = (stage, frame) => stage.look([0.02 * frame, 0.1, z + 0.03 * frame], [0, -0.6, 3])
  const open = (parts) => openLevel(backEnd, { engine }, (stage) => buildCave(stage, parts), path)
  const levels = { bare: await open({ rock: false, media: false }), rock: await open({ media: false }) }
  const bareWork = await workOf(levels.bare)
  levels.whole = await open({})
  const ms = await raceLevels(levels)
  yield `${title}: ${round(ms.whole)} ms, bare ${round(ms.bare)} ms, ${against(ms.whole / ms.bare, '×', { atMost })}`
  yield `  without its media: ${round(ms.rock)} ms, ${against(ms.rock / ms.bare, '×', { atMost: rockAtMost })}`
  yield `  ${(await workOf(levels.whole)).text}; bare, ${bareWork.text}`
  yield `  ${against(await qualityOf(levels.whole, path), ' dB', { atLeast: 36 })} against an unlimited budget`
  for (const level of Object.values(levels)) await level.dispose()
  engine.dispose()
}

export default async function* cave({ backEnd }) {
  yield* raceCave(backEnd, 'the cave, with MSAA', { antialias: true, z: -2, atMost: 2 })
  yield* raceCave(backEnd, 'the cave from nearer, without MSAA', { antialias: false, z: 0, atMost: 3, rockAtMost: 1.8 })
}
