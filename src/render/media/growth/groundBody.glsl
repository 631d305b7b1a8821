// The terrain round a viewer, as the body of what grows on it. Where the cover thins, the body sinks into the ground.

#include "../hypertexture/body.glsl"
#import { groundUniforms as ground } from "uniforms.ts"
#import { hypertextureUniforms as hypertexture } from "../hypertexture/uniforms.ts"
#import { float SINK_START } from "../../../core/growth/layout.ts"
#import { float GROUND_LEVEL } from "../../../core/growth/farLook.ts"

// The texels of each `GroundBlock`, and this growth's cover.
uniform sampler3D groundField;
uniform sampler3D groundCover;

// The way out of the ground, and the depth under it.
vec4 fieldAt(vec3 point) {
  vec4 field = textureLod(groundField, point * ground.uvwScale + ground.uvwOffset, 0.0);
  return vec4(field.xyz / max(length(field.xyz), 0.5), field.w * ground.voxel);
}

float coverAt(vec3 point) {
  return textureLod(groundCover, point * ground.uvwScale + ground.uvwOffset, 0.0).x;
}

// No matter stands higher above the ground.
float shellHeight() {
  return ground.swell + length(ground.shift) - hypertexture.emptyDepth - hypertexture.sweptDepth;
}

// The ground, moved by a vector, swollen by a depth, and sunk where it has less than full cover.
vec4 grownAt(vec3 point, vec3 shift, float swell) {
  vec3 away = point - ground.viewer;
  float far = length(away);
  if (far > ground.range) return vec4(away / far, ground.range - far - 2.0 * ground.voxel - ground.height);
  float cover = coverAt(point - shift) * (1.0 - smoothstep(SINK_START, 1.0, far / ground.range));
  // Bare ground is sunk further, so that no ray that ends on its mesh has to evaluate the noise.
  float sunk = (1.0 - cover) * ground.height + 0.2 * ground.voxel * (1.0 - smoothstep(0.0, 0.1, cover));
  return fieldAt(point - shift) + vec4(0.0, 0.0, 0.0, swell - sunk);
}

vec4 bodyAt(vec3 point) {
  return grownAt(point, ground.shift, ground.swell);
}

#ifdef ON_GROUND
vec4 shellAt(vec3 point) {
  return grownAt(point, vec3(0.0), shellHeight());
}

bool isBareGround(vec3 point) {
  return fieldAt(point).w > -GROUND_LEVEL * ground.height;
}
#endif
