import type { RawTexture3D } from '@babylonjs/core/Materials/Textures/rawTexture3D.js'
import type { Texture } from '@babylonjs/core/Materials/Textures/texture.js'
import type { Scene } from '@babylonjs/core/scene.js'
import { CASCADES, PROBE_LAYERS, PROBES, type ProbeGrid, ROCK_MAP, type RockMap } from '../../core/light/layout.js'
import { bytesOf, createTable, updateRect } from '../../gpu/textures.js'
import { LAMP_COLUMNS, ROCK_MAPS_PER_LINE } from '../../materials/lamps/uniforms.js'

const SLICE = 4 * PROBES * PROBES
const ATLAS = [ROCK_MAP * ROCK_MAPS_PER_LINE, ROCK_MAP * Math.ceil(LAMP_COLUMNS / ROCK_MAPS_PER_LINE)]

/** CaveLight's results on the GPU. Babylon restores a lost context from the arrays that they were made of. */
export class CaveTextures {
  readonly probes: Texture
  readonly rockMaps: Texture
  readonly cascades: Omit<ProbeGrid, 'texels'>[] = Array(CASCADES).fill({ first: [0, 0, 0], spacing: 1, scale: 0 })
  private readonly probeTexels = new Uint8Array(CASCADES * PROBE_LAYERS * PROBES * SLICE)
  private readonly atlasTexels = new Uint8Array(4 * ATLAS[0] * ATLAS[1])

  constructor(scene: Scene) {
    this.probes = createTable(scene, this.probeTexels, [PROBES, CASCADES * PROBES, PROBE_LAYERS * PROBES])
    this.rockMaps = createTable(scene, this.atlasTexels, ATLAS)
  }

  get bytes(): number {
    return bytesOf(this.probes, this.rockMaps)
  }

  setCascade(level: number, { texels, ...cascade }: ProbeGrid): void {
    this.cascades[level] = cascade
    for (let z = 0; z < PROBE_LAYERS * PROBES; z++)
      this.probeTexels.set(texels.subarray(z * SLICE, (z + 1) * SLICE), (z * CASCADES + level) * SLICE)
    ;(this.probes as RawTexture3D).update(this.probeTexels)
  }

  setRockMap(column: number, { texels }: RockMap): void {
    const [x, y] = [column % ROCK_MAPS_PER_LINE, Math.floor(column / ROCK_MAPS_PER_LINE)].map((tile) => tile * ROCK_MAP)
    for (let line = 0; line < ROCK_MAP; line++)
      this.atlasTexels.set(
        texels.subarray(4 * ROCK_MAP * line, 4 * ROCK_MAP * (line + 1)),
        4 * ((y + line) * ATLAS[0] + x),
      )
    updateRect(this.rockMaps, texels, { x, y, width: ROCK_MAP, height: ROCK_MAP })
  }

  dispose(): void {
    this.probes.dispose()
    this.rockMaps.dispose()
  }
}
