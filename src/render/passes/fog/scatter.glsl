// The light that mist sends towards the eye from one light.

#include "../../lights/lighting.glsl"
#include "../../lights/phase.glsl"
#import { FogLight } from "uniforms.ts"

// `across` runs from the froxel's front to its back, and `heading` is its direction.
vec3 scatteredFrom(FogLight light, vec3 point, vec3 across, vec3 heading, float anisotropy) {
  vec3 offset = light.range == 0.0 ? light.position : light.position - point;
  // A lamp within the froxel would flash as it passed the centre.
  float distance = sqrt(max(dot(offset, offset), light.range == 0.0 ? 1.0 : 0.03 * dot(across, across)));
  vec3 toLight = offset / distance;
  float cosine = -dot(light.axis, toLight);
  // The share of the froxel's length that is within a spot light's cone, which keeps the cone's edge free of steps.
  float inCone = clamp(0.5 + (cosine - light.coneCosine) * distance / (abs(dot(light.axis + cosine * toLight, across)) + 1e-4 * distance), 0.0, 1.0);
  float cone = light.coneCosine < -1.0 ? 1.0 : inCone * pow(max(cosine, 1e-6), light.coneExponent);
  float falloff = light.range == 0.0 ? 1.0 : distanceFalloff(distance, light.range);
  return cone * falloff * phaseFunction(dot(heading, toLight), anisotropy) * light.color;
}
