// The terrain round a viewer, as the body of what grows on it. Where the cover thins, the body sinks into the ground.

#include "../hypertexture/body.glsl"
#import { groundUniforms as ground } from "uniforms.ts"
#import { float SINK_START } from "../../../core/growth/layout.ts"
#import { float GROUND_LEVEL } from "../../../core/growth/farLook.ts"

// The texels of each `GroundBlock`, and this growth's cover.
uniform sampler3D groundField;
uniform sampler3D groundCover;

vec4 bodyAt(vec3 point) {
  vec3 away = point - ground.viewer;
  float far = length(away);
  if (far > ground.range) return vec4(away / far, ground.range - far - 2.0 * ground.voxel - ground.height);
  vec3 place = (point - ground.shift) * ground.uvwScale + ground.uvwOffset;
  vec4 field = textureLod(groundField, place, 0.0);
  float cover = textureLod(groundCover, place, 0.0).x * (1.0 - smoothstep(SINK_START, 1.0, far / ground.range));
  // Bare ground is sunk further, so that no ray that ends on its mesh has to evaluate the noise.
  float sunk = (1.0 - cover) * ground.height + 0.2 * ground.voxel * (1.0 - smoothstep(0.0, 0.1, cover));
  return vec4(field.xyz / max(length(field.xyz), 0.5), field.w * ground.voxel + ground.swell - sunk);
}

#ifdef ON_GROUND
bool isBareGround(vec3 point) {
  float depth = textureLod(groundField, point * ground.uvwScale + ground.uvwOffset, 0.0).w * ground.voxel;
  return depth > -GROUND_LEVEL * ground.height;
}
#endif
