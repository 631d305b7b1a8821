// A terrain's rocks in a PBRMaterial. A pixel shows the rock that it lies deepest in, and near a border one more, blended
// by their heights (Andrey Mishkinis, 2013).

#include "varyings.glsl"
#include "look.glsl"
#include "../relief.glsl"
#import { rockUniforms as rocks } from "uniforms.ts"
#import { float BORDER_NOISE, float BORDER_HEIGHT } from "../../core/terrain/rocks/vertexRocks.ts"

// In voxels: half the width of the blend.
const float BORDER_SOFTNESS = 0.03;

Look rockLook;

// 1 for the first of the highest parts, and 0 for the others.
vec4 highestOf(vec4 parts) {
  vec4 isHighest = step(vec4(max(max(parts.x, parts.y), max(parts.z, parts.w))), parts);
  return isHighest * (1.0 - min(vec4(0.0, isHighest.x, isHighest.x + isHighest.y, isHighest.x + isHighest.y + isHighest.z), 1.0));
}

// Three octaves within ±1. It stops once `gap` is more than the rest could close. Lengths are in voxels.
float borderNoise(vec3 point, float pixelSize, float gap) {
  float sum = 0.0;
  float scale = 0.55;
  float weight = 0.52;
  do {
    sum += weight * bandLimit(pixelSize * scale) * simplexValue(point * scale + 0.37, 5.0);
    scale *= 2.9;
    weight *= 0.58;
  } while (scale < 9.0 && gap < BORDER_NOISE + BORDER_HEIGHT && pixelSize * scale < 0.6);
  return clamp(1.6 * sum, -1.0, 1.0);
}

// Sets `rockLook`, and returns the world normal as the relief tilts it.
vec3 applyRocks(vec3 worldNormal, vec3 toEye) {
  TexturePoint place = TexturePoint(vRockPoint.xyz + rocks.corner, dFdx(vRockPoint.xyz), dFdy(vRockPoint.xyz), 0.0);
  float worldPixel = length(fwidth(vPositionW));
#ifdef ROCKS_MAPPED
  MapView view = mapViewOf(place.point, place.alongX, place.alongY, (vec4(worldNormal, 0.0) * rocks.worldFromTerrain).xyz, worldNormal, toEye);
#endif
  vec2 pairs = round(vec2(vRockPoint.w, vRockDepths.w));
  vec2 seconds = floor(pairs / 16.0);
  vec4 palette = vec4(pairs - 16.0 * seconds, seconds).xzyw;
  vec4 depths = vec4(vRockDepths.xyz, 0.0);
  vec4 first = highestOf(depths);
  vec4 second = highestOf(depths - 1e6 * first);
  vec2 pair = vec2(dot(palette, first), dot(palette, second));
  // How far the pixel is on the first rock's side of their border, in voxels.
  vec4 across = 0.5 * (first - second);
  float gap = dot(across, depths);
  float softness = clamp(0.7 * length(vec2(dot(across, dFdx(depths)), dot(across, dFdy(depths)))), BORDER_SOFTNESS, 0.5);
#ifdef ROCKS_MIXED
  // The sign makes the noise favour the same rock from both sides of the border.
  float pixelSize = max(length(place.alongX), length(place.alongY)) / rocks.voxelSize;
  gap += sign(pair.x - pair.y) * BORDER_NOISE * borderNoise(place.point / rocks.voxelSize, pixelSize, gap - softness);
#endif
  if (gap < 0.0) pair = pair.yx;
  gap = abs(gap);

  int count = gap < BORDER_HEIGHT + softness ? 2 : 1;
  int i = 0;
  Look blend = Look(vec3(0.0), vec3(0.0), vec2(0.0), 0.0);
  do {
    int rock = int(i == 0 ? pair.x : pair.y);
    Look look = materialOf(rock, place, worldPixel);
#ifdef ROCKS_MAPPED
    look = withMaps(look, rock, view);
#endif
    float share = i == 0 ? 1.0 : 1.0 - smoothstep(-softness, softness, gap + 0.5 * BORDER_HEIGHT * (blend.height - look.height));
    blend = Look(mix(blend.albedo, look.albedo, share), mix(blend.surface, look.surface, share), mix(blend.slope, look.slope, share), look.height);
    i++;
  } while (i < count);
  rockLook = blend;
  return tilted(worldNormal, vPositionW, blend.slope);
}

#pragma hook
void beforeLights(inout vec3 normalW, vec3 viewDirectionW, inout vec3 surfaceAlbedo) {
  normalW = applyRocks(normalW, viewDirectionW);
  surfaceAlbedo = rockLook.albedo;
#ifdef VERTEXCOLOR
  surfaceAlbedo *= vColor.rgb;
#endif
}

#pragma hook
void updateMetallicRoughness(inout vec2 metallicRoughness) {
  metallicRoughness = rockLook.surface.yx;
}

#pragma hook
void beforeColorComposition(inout vec3 finalEmissive) {
  finalEmissive += rockLook.surface.z * rockLook.albedo;
}
