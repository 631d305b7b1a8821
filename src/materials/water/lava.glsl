// Lava in a PBRMaterial: plates of crust that drift on the melt.

#include "varyings.glsl"
#include "../horizon/edgeFade.glsl"
#include "../../gpu/shaders/noise.glsl"
#import { waterUniforms as water } from "uniforms.ts"

// From 0 on cold crust to 1 in open melt.
float lavaHeat;

// The distance to the nearest border between two cells of Steven Worley's noise (1996), about, and the way away from it.
vec3 crackAt(vec2 place) {
  vec3 nearest = vec3(0.0, 0.0, 9.0);
  vec3 second = nearest;
  for (int i = 0; i < 9; i++) {
    vec2 cell = floor(place) + vec2(ivec2(i % 3, i / 3) - 1);
    uint hash = scramble(cellKey(vec3(cell, 0.0), 5.0));
    vec2 toSite = cell + 0.1 + 0.8 * vec2(uvec2(hash & 255u, (hash >> 8u) & 255u)) / 255.0 - place;
    vec3 site = vec3(toSite, length(toSite));
    if (site.z < second.z) second = site.z < nearest.z ? nearest : site;
    if (site.z < nearest.z) nearest = site;
  }
  return vec3(normalize(nearest.xy - second.xy), second.z - nearest.z);
}

#pragma hook
void beforeLights(inout vec3 normalW, inout vec3 surfaceAlbedo) {
  vec3 toLava = vPositionW - water.eye;
  vec2 lavaPlace = toLava.xz + water.eyeInWorld.xz + toLava.y + water.eyeInWorld.y;
  float lavaTime = water.seconds * vWaterState.y;
  vec4 current = simplexNoise(vec3(0.16 * lavaPlace, 0.05 * lavaTime), 6.0);
  vec2 drifted = lavaPlace + 0.22 * current.yx * vec2(1.0, -1.0) + vec2(0.14, 0.09) * lavaTime;
  vec4 grain = simplexNoise(vec3(3.1 * drifted, 0.0), 7.0);
  vec3 plates = crackAt(0.8 * drifted + 0.02 * grain.xy);
  vec3 flakes = crackAt(2.7 * drifted + 0.04 * grain.yx);
  // The crust is thin where the melt wells up, and thick where the shore cools it.
  float melt = smoothstep(-0.45, 0.75, current.w) * smoothstep(0.0, 0.5, vWaterState.x);
  float crackWidth = 0.05 + 0.5 * melt * melt + 0.002 * length(toLava);
  float open = 1.0 - smoothstep(0.0, crackWidth, plates.z);
  float crazing = (1.0 - smoothstep(0.0, 0.1 + 0.3 * melt, flakes.z)) * (0.12 + 0.4 * melt);
  float warmth = 0.3 * exp(-3.0 * plates.z / (crackWidth + 0.1)) + 0.22 * melt;
  lavaHeat = min(max(open * (0.5 + 0.3 * melt), crazing) + warmth * (1.0 + 0.5 * grain.w), 1.0);
  lavaHeat *= smoothstep(-0.03, 0.14, vWaterState.x);
  vec2 relief = (1.0 - open) * (0.05 * grain.xy + 0.7 * plates.xy * exp(-5.0 * plates.z));
  normalW = normalize(normalW - vec3(relief.x, 0.0, relief.y));
  surfaceAlbedo = vec3(0.03, 0.026, 0.025) * (1.0 + 0.5 * grain.w);
}

// Like a black body's, the glow gets paler as it gets brighter.
#pragma hook
void beforeColorComposition(inout vec3 finalEmissive) {
  finalEmissive = 2.6 * lavaHeat * lavaHeat * lavaHeat * pow(max(vWaterTint.rgb, 1e-5), vec3(1.7 - 0.9 * lavaHeat));
}
