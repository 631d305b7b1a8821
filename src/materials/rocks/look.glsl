// One rock's procedural material and maps, from its row of the table.

#include "../../babylon/shaders/material.glsl"
#include "../procedural/solidPattern.glsl"
#ifdef ROCKS_MAPPED
#include "../triplanar/sideMaps.glsl"
#endif
#import { rockUniforms as rocks, rockTable as rows, RockMaterial } from "uniforms.ts"
#import { Pattern, NOISE_KINDS } from "../procedural/uniforms.ts"
#import { SIDES, SideMaps } from "../triplanar/uniforms.ts"
#import { NOISES } from "../../core/material/solidTexture.ts"

uniform sampler2D rockColors;

struct Look {
  // In linear light.
  vec3 albedo;
  // Roughness, metalness and emission.
  vec3 surface;
  // The relief's change from one pixel to the next, in world units.
  vec2 slope;
  // From -1 to 1. Where two rocks meet, the higher one shows.
  float height;
};

// Each kind of noise has a loop of its own, since a software renderer would run every kind in each round of a shared one.
Turbulence rockTurbulence(Pattern pattern, TexturePoint pixel, float component, bool isCached) {
#ifdef PROCEDURAL_CELLS
  if (pattern.noise != NOISES.simplex) return turbulenceOf(pattern, NOISE_KINDS.cells, pixel, component, false);
#endif
#ifdef PROCEDURAL_MOVING
  if (pattern.time != 0.0) return turbulenceOf(pattern, NOISE_KINDS.moving, pixel, component, false);
#endif
  return turbulenceOf(pattern, NOISE_KINDS.still, pixel, component, isCached);
}

// `place` is in the terrain's space, and `worldPixel` is the pixel's size in the world.
Look materialOf(int rock, TexturePoint place, float worldPixel) {
  RockMaterial material = rows[rock].material;
  Pattern pattern = material.pattern;
  mat3 axes = mat3(material.x.xyz, material.y.xyz, material.z.xyz);
  vec3 point = place.point * axes + vec3(material.x.w, material.y.w, material.z.w);
  TexturePoint pixel = TexturePoint(point, place.alongX * axes, place.alongY * axes, material.seed);
  Turbulence x = rockTurbulence(pattern, pixel, 0.0, material.isCached);
  vec4 y = x.sum;
  vec4 z = x.sum;
#ifdef PROCEDURAL_TRIPLE
  if (material.isTriple) {
    y = rockTurbulence(pattern, pixel, 1.0, false).sum;
    z = rockTurbulence(pattern, pixel, 2.0, false).sum;
  }
#endif
  vec2 entry = colorEntryOf(pattern, pixel, x, y, z);
  entry.y = (entry.y + float(rock)) / rocks.count;
  vec3 color = textureLod(rockColors, entry, 0.0).rgb;
  vec3 surface = pattern.surface * textureLod(rockColors, entry + vec2(0.0, 0.5 / rocks.count), 0.0).xyz;
  float relief = pattern.reliefScale * worldPixel / max(length(abs(pixel.alongX) + abs(pixel.alongY)), 1e-18);
  vec2 slope = relief * vec2(dot(x.sum.xyz, pixel.alongX), dot(x.sum.xyz, pixel.alongY));
  return Look(toLinearSpace(color), surface, slope, pattern.reliefScale > 0.0 ? clamp(2.0 * x.sum.w, -1.0, 1.0) : 0.0);
}

#ifdef ROCKS_MAPPED
Look withMaps(Look look, int rock, MapView view) {
  float steps = rows[rock].parallaxSteps;
  if (steps == 0.0) return look;
  SideMaps wall = rows[rock].sides[SIDES.wall];
  SideMaps level = rows[rock].sides[view.normal.y > 0.0 ? SIDES.floor : SIDES.ceiling];
  Mapped maps = mapsAt(view, wall, level, steps, rocks.texelSize);
  vec3 albedo = look.albedo * (1.0 - maps.color.a) * toLinearSpace(meanTintOf(maps)) + maps.color.a * toLinearSpace(meanAlbedoOf(maps));
  vec3 surface = vec3(maps.roughness.x + (1.0 - maps.roughness.y) * look.surface.x, look.surface.yz);
  return Look(albedo, surface, look.slope + maps.slope, maps.height.x + (1.0 - maps.height.y) * look.height);
}
#endif
