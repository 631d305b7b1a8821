import type { Effect } from '@babylonjs/core/Materials/effect.js'
import type { Scene } from '@babylonjs/core/scene.js'
import type { ProgramSource, Programs } from '../../gpu/programs.js'
import { sceneLampsOf } from '../../materials/lamps/sceneLamps.js'
import type { View } from '../view/view.js'
import type { Lighting } from './lighting.js'

/** A medium's program as the scene needs it: with its lamps and its CaveLight, if it has those. */
export function litProgramOf(scene: Scene, source: ProgramSource): ProgramSource {
  return sceneLampsOf(scene).current?.programFor(source) ?? source
}

/** The same, or the plain program while that compiles. */
export function readyProgramOf(programs: Programs, { lamps }: Lighting, source: ProgramSource): ProgramSource {
  const lit = lamps?.programFor(source) ?? source
  return lit === source || programs.compile([lit]) ? lit : source
}

export function bindLamps(effect: Effect, view: View, { lamps, direct }: Lighting): void {
  lamps?.bind(effect, direct, view.worldFromEye)
}
