// Strands, after Kajiya and Kay (1989), with the two shifted highlights of Thorsten Scheuermann (2004) and light that
// passes through them. A coat shadows itself, so its light falls off round the body as a matte surface's does, but later.

#include "../../lights/lighting.glsl"
#include "../medium.glsl"
#import { fiberUniforms as fibers } from "uniforms.ts"
#import { shadingUniforms as shading, LightSource, LIGHT_TYPES } from "../../lights/uniforms.ts"
#import { float FACETED } from "../../../core/shading.ts"

// How far the scales of a hair tilt its white highlight towards the root, and its coloured one towards the tip.
const vec2 TILTS = vec2(-0.1, 0.15);

Reflection reflectionOf(LightSource light, bool isStrong, vec3 toLight, Spot spot) {
  if (light.type == LIGHT_TYPES.hemispheric) return Reflection(matteLightOf(light, toLight, spot), vec3(0.0));
  // Tips stand clear of the coat, so they stay lit farther round the body.
  float wrap = 0.15 + 0.45 * strand.height;
  float facing = dot(strand.coatNormal, toLight);
  float reached = smoothstep(-wrap, 0.35, facing);
  float along = dot(strand.tangent, toLight);
  float across = sqrt(max(1.0 - along * along, 0.0));
  float coat = mix(max(facing + wrap, 0.0) / (1.0 + wrap), reached * across, 0.2);
  vec3 diffuse = mix(coat * light.diffuse, reached * matteLightOf(light, toLight, spot), FACETED);

  // Light comes through where the eye looks towards it, past the body.
  float onward = max(-dot(spot.toEye, toLight), 0.0);
  float clear = smoothstep(-0.45 - 0.4 * strand.height, 0.0, facing) * (0.25 + 0.75 * strand.height);
  diffuse += fibers.translucency * clear * onward * onward * (0.5 + 1.5 * onward * onward) * light.diffuse;

  vec2 offCone = dot(strand.tangent, normalize(spot.toEye + toLight + 1e-6)) + TILTS;
  vec2 lobes = pow(max(1.0 - offCone * offCone, vec2(1e-6)), shading.specularPower * vec2(0.5, 0.15));
  return Reflection(diffuse, shading.specular * reached * (0.3 + 0.7 * strand.height) * (lobes.x + lobes.y * spot.color) * light.specular);
}
