// A procedural material on a mesh.

#include "varyings.glsl"
#include "finish.glsl"
#include "../relief.glsl"
#import { int SEED_MASK } from "../../core/noise.ts"

Finish proceduralFinish;

// Sets `proceduralFinish`, and returns the world normal as the relief tilts it.
vec3 applyProcedural(vec3 normal) {
  float seed = 16.0 * float(int(placement.seed + round(vProceduralPoint.w)) & SEED_MASK);
  vec3 point = vProceduralPoint.xyz;
  TexturePoint pixel = TexturePoint(point + placement.origin, dFdx(point), dFdy(point), seed);
  proceduralFinish = finishAt(pixel, vProceduralNormal);
#ifdef PROCEDURAL_BUMP
  float worldPerUnit = length(fwidth(vPositionW)) / max(length(abs(pixel.alongX) + abs(pixel.alongY)), 1e-18);
  vec2 slope = vec2(dot(proceduralFinish.slope, pixel.alongX), dot(proceduralFinish.slope, pixel.alongY));
  return tilted(normal, vPositionW, slope * procedural.own.reliefScale * worldPerUnit);
#else
  return normal;
#endif
}
