// Shell texturing (Jed Lengyel and others, 2001): the ground is drawn again at even heights, and each copy keeps the
// pixels where the look's noise leaves matter. The copies are instances of one draw, outermost first.

import shaders from 'virtual:shaders/glsl'
import { ShaderMaterial } from '@babylonjs/core/Materials/shaderMaterial.js'
import { Mesh } from '@babylonjs/core/Meshes/mesh.js'
import { rootingOf } from '../../src/core/growth/rooting.ts'
import { createShapeSheet, SHAPE_SHEET_WIDTH } from '../../src/core/hypertexture/shapeFunction.ts'
import { octaveSeed } from '../../src/core/noise.ts'
import { link } from '../../src/gpu/shaderModule.ts'
import noiseShader from '../../src/gpu/shaders/noise.glsl'
import { createTable } from '../../src/gpu/textures.ts'

const vertexOf = (count, height) => `
attribute vec3 position;
attribute vec3 normal;
uniform mat4 viewProjection;
varying vec4 vPlace;
varying vec3 vNormal;
void main() {
  float depth = (float(gl_InstanceID) + 0.5) * ${(height / count).toFixed(8)};
  vPlace = vec4(position + (${height.toFixed(8)} - depth) * normal, depth);
  vNormal = normal;
  gl_Position = viewProjection * vec4(vPlace.xyz, 1.0);
}`

const vector = (parts) => `vec${parts.length}(${parts.map((part) => part.toFixed(8))})`

const fragmentOf = ({ layers, transfer, hollowTint }, height, range) => `
precision highp float;
precision highp int;
${link(shaders, [noiseShader]).code}
uniform sampler2D shapes;
uniform vec3 eye;
varying vec4 vPlace;
varying vec3 vNormal;

vec4 carvedBy(vec4 layer, float row) {
  vec4 noise = simplexNoise((vPlace.xyz + layer.z * vPlace.w * vNormal) * layer.y, layer.w);
  vec2 shaped = textureLod(shapes, vec2(0.5 + 0.498 * noise.w, row), 0.0).xy;
  return layer.x * vec4(0.5 * shaped.y * layer.y * (noise.xyz - layer.z * dot(noise.xyz, vNormal) * vNormal), shaped.x);
}

void main() {
  vec3 toEye = eye - vPlace.xyz;
  vec4 carved = ${layers
    .map(
      ({ amplitude, frequency, r }, i) =>
        `carvedBy(${vector([amplitude, frequency, r, octaveSeed(0, i)])}, ${((i + 0.5) / layers.length).toFixed(4)})`,
    )
    .join(' + ')};
  if (carved.w > vPlace.w || length(toEye) > ${range.toFixed(1)}) discard;
  float light = 0.15 + max(dot(normalize(vNormal + carved.xyz), normalize(toEye)), 0.0);
  vec3 tint = mix(vec3(1.0), ${vector(hollowTint)}, vPlace.w / ${height.toFixed(8)});
  gl_FragColor = vec4(${vector(transfer[1].color)} * tint * light, 1.0);
}`

/** Covers the ground within `range` of the origin, lit from the eye. The look's vectors must be the nearest surface's. */
export function showShells(scene, terrain, look, { count, range }) {
  const { height } = rootingOf({ ...look, morphTarget: null })
  const sheet = createShapeSheet(look.layers.map(({ shape }) => shape))
  const material = new ShaderMaterial(
    'shells',
    scene,
    { vertexSource: vertexOf(count, height), fragmentSource: fragmentOf(look, height, range) },
    { attributes: ['position', 'normal'], uniforms: ['viewProjection', 'eye'], samplers: ['shapes'] },
  )
  material.setTexture('shapes', createTable(scene, sheet.texels, [SHAPE_SHEET_WIDTH, sheet.height]))
  material.setVector3('eye', scene.activeCamera.position)
  for (const chunk of terrain.meshes) {
    const { centerWorld, radiusWorld } = chunk.getBoundingInfo().boundingSphere
    if (centerWorld.length() - radiusWorld > range) continue
    const [mesh, corner] = [new Mesh('shells', scene), chunk.position.asArray()]
    mesh.setVerticesData(
      'position',
      chunk.getVerticesData('position').map((part, i) => part + corner[i % 3]),
    )
    mesh.setVerticesData('normal', chunk.getVerticesData('normal'))
    mesh.setIndices(chunk.getIndices())
    Object.assign(mesh, { material, forcedInstanceCount: count, sideOrientation: chunk.sideOrientation })
  }
}
