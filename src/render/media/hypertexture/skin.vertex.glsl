// Poses a hull, and gives each fragment the transform back to the body at rest.

#include "restPose.glsl"
#include "../instance.glsl"
#import { mediumTable as media } from "../uniforms.ts"
#import { quadUniforms as quads } from "../../../gpu/uniforms.ts"
#import { skinUniforms as skin } from "uniforms.ts"

attribute vec3 position;
attribute vec3 normal;
attribute vec4 joints;
attribute vec4 weights;
// Three texels per joint: the rows of its matrix, in unit space.
uniform sampler2D jointRows;

vec4 blendedRow(int row) {
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 4; i++) sum += weights[i] * texelFetch(jointRows, ivec2(row, int(joints[i])), 0);
  return sum;
}

void main() {
  instance = media[quads.firstRow];
  mat4 eyeFromRest = skin.eyeFromUnit * transpose(mat4(blendedRow(0), blendedRow(1), blendedRow(2), vec4(0.0, 0.0, 0.0, 1.0)));
  vec3 rest = position + skin.margin * normal;
  vec4 posed = eyeFromRest * vec4(rest, 1.0);
  vec3 x = eyeFromRest[0].xyz;
  vec3 y = eyeFromRest[1].xyz;
  vec3 z = eyeFromRest[2].xyz;
  mat3 restFromEye = transpose(mat3(cross(y, z), cross(z, x), cross(x, y))) * (1.0 / dot(x, cross(y, z)));
  vRestPoint = vec4(rest, posed.z);
  vRestX = restFromEye[0];
  vRestY = restFromEye[1];
  vRestZ = restFromEye[2];
  gl_Position = skin.clipFromEye * posed;
}
