// Leans and presses strands by warping the space that they stand in, much as Fabrice Neyret (1995) animates volumetric
// textures. The roots stay where they are. Each strand follows a parabola, and stands lower the more it leans.

#include "../hypertexture/warp.glsl"
#include "../../passes/march/ray.glsl"
#import { bendingUniforms as bending } from "uniforms.ts"
#import { hypertextureUniforms as hypertexture } from "../hypertexture/uniforms.ts"
#import { float MOST_LEAN } from "../../../core/hypertexture/bending.ts"

// A sphere leaves the strands under it this share of their height, and leans those round it this far.
const float PRESSED = 0.15;
const float PARTED = 1.5;

float waveAt(vec4 wave, vec3 place) {
  return sin(dot(wave.xyz, place) - wave.w);
}

vec3 alongGround(vec3 vector, vec3 normal) {
  return vector - dot(vector, normal) * normal;
}

Warp warpAt(vec3 point, vec4 body) {
  float tall = max(hypertexture.deepest - hypertexture.tipDepth, 1e-9);
  float above = max(hypertexture.deepest - body.w, 0.0);
  vec3 root = point - above * body.xyz;
  float unitsPerLength = ray.unitsPerDepth / length(ray.slope);

  vec3 place = root / tall;
  float gust = 0.45 * waveAt(bending.waves[0], place) + 0.35 * waveAt(bending.waves[1], place) + 0.2 * waveAt(bending.waves[2], place);
  vec3 push = (bending.leanFromUnit * vec4(root, 1.0)).xyz + (1.0 + bending.gusts * gust) * bending.wind;
  vec3 lean = alongGround(unitAxes * push / unitsPerLength, body.xyz);

  float standing = 1.0;
  vec3 rayStart = ray.origin + ray.startDepth * ray.slope;
  for (int i = 0; i < bending.sphereCount; i++) {
    vec4 sphere = bending.spheres[i];
    float radius = sphere.w * unitsPerLength;
    vec3 away = root - ray.start - unitAxes * (sphere.xyz - rayStart);
    // From the nearest point of the upright strand.
    away += clamp(-dot(away, body.xyz), 0.0, tall) * body.xyz;
    float gap = length(away) - radius;
    lean += PARTED * (1.0 - smoothstep(0.0, tall + 0.3 * radius, gap)) * alongGround(away, body.xyz) / max(length(away), radius);
    standing = min(standing, mix(PRESSED, 1.0, smoothstep(-0.3 * radius, 0.5 * tall, gap)));
  }
  lean *= min(MOST_LEAN / max(length(lean), 1e-9), 1.0);

  // The strand keeps about its length.
  float share = inversesqrt(1.0 + dot(lean, lean));
  standing = min(standing, share);
  float height = min(above / (standing * tall), 1.2);
  float stretch = 1.0 / standing - 1.0;
  vec3 shift = above * stretch * body.xyz - tall * share * height * height * lean;
  return Warp(shift, stretch * body.xyz - 2.0 * share * height * lean / standing, normalize(standing * body.xyz + 2.0 * share * height * lean + 1e-9) - body.xyz);
}
