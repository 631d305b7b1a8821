// A volume as one 3D texture, marched at an even step with early exit.

import { CreateBox } from '@babylonjs/core/Meshes/Builders/boxBuilder.js'
import { compileTransfer } from '../../src/core/transfer.ts'
import { createTable } from '../../src/gpu/textures.ts'
import { plainMaterial } from '../frames.ts'

const MARCH = `
uniform sampler3D voxels;
uniform sampler2D transfer;
uniform vec3 sides;
uniform vec2 march;

void main() {
  vec3 heading = normalize(vPoint - eye);
  vec3 exits = (0.5 * sides * sign(heading) - vPoint) / heading;
  float end = min(exits.x, min(exits.y, exits.z));
  vec4 sum = vec4(0.0);
  float count = 0.0;
  for (float distance = 0.5 * march.x; distance < end && sum.a < 0.996; distance += march.x) {
    float value = textureLod(voxels, (vPoint + distance * heading) / sides + 0.5, 0.0).x;
    vec4 matter = textureLod(transfer, vec2((value * 255.0 + 0.5) / 256.0, 0.5), 0.0);
    sum += (1.0 - sum.a) * (1.0 - exp(-matter.a * march.x)) * vec4(matter.rgb, 1.0);
    count += 1.0;
  }
  gl_FragColor = march.y > 0.0 ? vec4(mod(count, 256.0) / 255.0, floor(count / 256.0) / 255.0, 0.0, 1.0) : vec4(sum.rgb, 1.0);
}`

/** Shows a volume of bytes. Set `samplesPerVoxel`, or `isCounting` for samples in place of colours, on what it returns. */
export function showDenseMarch(scene, { dims, spacing, data }, stops) {
  const settings = { samplesPerVoxel: 1, isCounting: false }
  const lengths = dims.map((size, axis) => size * spacing[axis])
  const [width, height, depth] = lengths.map((length) => length / Math.max(...lengths))
  const matterAt = compileTransfer(stops)
  const voxels = createTable(scene, data, dims)
  const transfer = createTable(
    scene,
    new Float32Array(1024).map((_, i) => matterAt(i >> 2)[i & 3]),
    [256, 1],
  )
  CreateBox('volume', { width, height, depth }, scene).material = plainMaterial(scene, MARCH, (effect) => {
    effect.setTexture('voxels', voxels)
    effect.setTexture('transfer', transfer)
    effect.setFloat3('sides', width, height, depth)
    effect.setFloat2(
      'march',
      Math.min(...spacing) / Math.max(...lengths) / settings.samplesPerVoxel,
      Number(settings.isCounting),
    )
  })
  return settings
}
