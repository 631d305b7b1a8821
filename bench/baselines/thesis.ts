// The hypertexture algorithm of Guillaume Gilet's thesis (2009): rays from the mesh's front faces to its back faces, a
// fixed step, simplex noise at each sample, early exit, and central differences on the samples that are not empty.
// The thesis is “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.

import shaders from 'virtual:shaders/glsl'
import { Constants } from '@babylonjs/core/Engines/constants.js'
import { RenderTargetTexture } from '@babylonjs/core/Materials/Textures/renderTargetTexture.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { extractSurface } from 'mesoscape'
import { boundsOf } from '../../src/core/hypertexture/bounds.ts'
import { createShapeSheet, SHAPE_SHEET_WIDTH } from '../../src/core/hypertexture/shapeFunction.ts'
import { octaveSeed } from '../../src/core/noise.ts'
import { compileTransfer } from '../../src/core/transfer.ts'
import { link } from '../../src/gpu/shaderModule.ts'
import noiseShader from '../../src/gpu/shaders/noise.glsl'
import { createTable } from '../../src/gpu/textures.ts'
import { SELF_SHADOW_SAMPLES } from '../../src/render/media/uniforms.ts'
import { plainMaterial, SIDE } from '../frames.ts'

// Software drivers run both sides of a branch, so the search has a loop of its own, and loops test at their end as ours do.
const MARCH = `
uniform sampler2D exits;
uniform sampler2D shapes;
uniform sampler2D transfer;
uniform vec4 layers[8];
uniform int layerCount;
uniform vec3 look;
// At densities 0 and 1. It is linear between them in every look that is measured.
uniform vec2 emission;
uniform vec3 hollows;
uniform vec3 hollowTint;
uniform vec3 toLight;
uniform vec4 lighting;
uniform vec4 march;
float count = 0.0;

float densityAt(vec3 point) {
  count += 1.0;
  vec4 body = textureLod(bodyField, point * fieldScale + 0.5, 0.0);
  float depth = body.w + look.x;
  float carved = 0.0;
  int i = 0;
  do {
    float noise = simplexNoise((point + layers[i].z * depth * body.xyz) * layers[i].y, layers[i].w).w;
    carved += layers[i].x * textureLod(shapes, vec2(0.5 + 0.498 * noise, (float(i) + 0.5) / float(layerCount)), 0.0).x;
  } while (++i < layerCount);
  return (depth - carved) / look.y;
}

vec4 matterAt(float density) {
  return textureLod(transfer, vec2((clamp(density, 0.0, 1.0) * 1023.0 + 0.5) / 1024.0, 0.5), 0.0);
}

vec3 shade(vec3 point, vec3 heading, float density, vec4 matter) {
  vec3 color = matter.rgb;
  vec3 fall = vec3(0.0);
  int axis = 0;
  do {
    vec3 reach = 0.001 * vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
    fall[axis] = (densityAt(point - reach) - densityAt(point + reach)) * look.y / 0.002;
  } while (++axis < 3);
  float depth = 0.0;
  float done = 0.0;
  // The trapezoid rule. From opaque matter the way to the light starts at the surface, where nothing absorbs yet.
  float before = matter.a * march.w;
  for (float i = 1.0; i <= march.y && depth < 5.0; i += 1.0) {
    float distance = look.z * i / march.y * (0.35 + 0.65 * i / march.y);
    float extinction = matterAt(densityAt(point + distance * toLight)).a;
    depth += 0.5 * (before + extinction) * (distance - done);
    before = extinction;
    done = distance;
  }
  vec3 normal = normalize(fall);
  float definition = min(length(fall) / hollows.z, 1.0);
  float sun = lighting.y * exp(-depth);
  vec3 lit = min(color * (lighting.x + sun * mix(0.5, max(dot(normal, toLight), 0.0), definition)), 1.0);
  lit += lighting.z * sun * definition * pow(max(dot(normal, normalize(toLight - heading)), 1e-6), lighting.w);
  float hollow = (textureLod(bodyField, point * fieldScale + 0.5, 0.0).w - hollows.x) / hollows.y;
  return lit * mix(vec3(1.0), hollowTint, clamp(hollow, 0.0, 1.0)) + mix(emission.x, emission.y, min(density, 1.0)) * color;
}

void main() {
  vec3 heading = normalize(vPoint - eye);
  float end = texelFetch(exits, ivec2(gl_FragCoord.xy), 0).x - length(vPoint - eye);
  vec4 sum = vec4(0.0);
  float distance = -0.5 * march.x;
  do {
    float density;
    vec4 matter;
    do {
      distance += march.x;
      density = densityAt(vPoint + distance * heading);
      matter = matterAt(density);
    } while (distance < end && matter.a == 0.0);
    float weight = (1.0 - sum.a) * (1.0 - exp(-matter.a * march.x));
    if (weight > 0.0) sum += weight * vec4(shade(vPoint + distance * heading, heading, density, matter), 1.0);
  } while (distance < end && sum.a < 0.99);
  // The matter behind an early exit is taken to be like that in front of it.
  if (sum.a >= 0.99) sum /= sum.a;
  gl_FragColor = march.z > 0.0 ? vec4(mod(count, 256.0) / 255.0, floor(count / 256.0) / 255.0, 0.0, 1.0) : vec4(sum.rgb, 1.0);
}`

/** Shows a look on a baked field. Set `step`, or `isCounting` for samples in place of colours, on what it returns. */
export function showThesis(scene, field, look, { toLight, ambient, sun }) {
  const settings = { step: 0.015, isCounting: false }
  const bodyField = createTable(scene, field.texels, field.dims)
  const sheet = createShapeSheet(look.layers.map(({ shape }) => shape))
  const shapes = createTable(scene, sheet.texels, [SHAPE_SHEET_WIDTH, sheet.height])
  const matterAt = compileTransfer(look.transfer)
  const isOpaque = matterAt(1)[3] > 1000
  const transfer = createTable(
    scene,
    new Float32Array(4096).map((_, i) => matterAt((i >> 2) / 1023)[i & 3]),
    [1024, 1],
  )
  const { least, most } = boundsOf(look, sheet.rows)

  const mesh = new Mesh('hull', scene)
  const { dims, cell, texels } = field
  const hull =
    look.swell === 0
      ? field
      : extractSurface({ dims, spacing: [cell, cell, cell], data: texels.filter((_, i) => i % 4 === 3) }, -look.swell)
  mesh.setVerticesData(
    'position',
    hull.positions.map((part, i) => (hull === field ? part : part - ((dims[i % 3] - 1) * cell) / 2)),
  )
  mesh.setIndices(hull.indices.toReversed())

  const exits = new RenderTargetTexture('exits', SIDE, scene, {
    type: Constants.TEXTURETYPE_FLOAT,
    format: Constants.TEXTUREFORMAT_R,
    samplingMode: Constants.TEXTURE_NEAREST_SAMPLINGMODE,
  })
  const farthest = plainMaterial(
    scene,
    'void main() { gl_FragColor = vec4(length(vPoint - eye)); gl_FragDepth = 1.0 - gl_FragCoord.z; }',
  )
  farthest.cullBackFaces = false
  exits.renderList = [mesh]
  exits.setMaterialForRendering(mesh, farthest)
  scene.customRenderTargets.push(exits)

  const layers = look.layers.flatMap(({ amplitude, frequency, r }, i) => [amplitude, frequency, r, octaveSeed(0, i)])
  mesh.material = plainMaterial(
    scene,
    `uniform sampler3D bodyField;\nuniform vec3 fieldScale;\n${link(shaders, [noiseShader]).code}${MARCH}`,
    (effect) => {
      effect.setFloat3('fieldScale', ...dims.map((samples) => 1 / (samples * cell)))
      for (const [name, texture] of Object.entries({ bodyField, exits, shapes, transfer }))
        effect.setTexture(name, texture)
      effect.setArray4('layers', layers)
      effect.setInt('layerCount', look.layers.length)
      effect.setFloat3('look', look.swell, look.softness, look.selfShadow)
      effect.setFloat2('emission', matterAt(0)[4], matterAt(1)[4])
      effect.setFloat3('hollows', least - look.swell, most - least, isOpaque ? 0.05 : 0.175)
      effect.setFloat3('hollowTint', ...look.hollowTint)
      effect.setFloat3('toLight', ...toLight)
      effect.setFloat4('lighting', ambient, sun, look.specular, look.specularPower)
      effect.setFloat4(
        'march',
        settings.step,
        look.selfShadow > 0 ? SELF_SHADOW_SAMPLES : 0,
        Number(settings.isCounting),
        Number(!isOpaque),
      )
    },
  )
  // Hidden front faces must not march.
  mesh.material.needDepthPrePass = true
  return settings
}
