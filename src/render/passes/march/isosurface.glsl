// Opaque matter: the first point where the value reaches a level, shaded once.
// Newton steps approach it, and once it is bracketed the secant method backs them up.

#include "shade.glsl"
#ifdef ON_GROUND
#include "../../media/hypertexture/body.glsl"
#endif
#import { isosurfaceUniforms as isosurface } from "uniforms.ts"

const int MAX_SAMPLES = 2048;

#ifdef HAS_BODY
// How far a ray is empty, for less work than `skipEmpty` takes.
float approachShell(vec3 start, vec3 heading, float limit, float slack);
#endif

void main() {
  castRay();
  float distance = 0.0;
#ifdef HAS_BODY
  if (ray.length > 0.0 && !isInHull(0.0)) distance = approachShell(ray.start, ray.heading, ray.length, ray.step);
#else
  if (ray.length > 0.0 && !isInHull(0.0)) distance = skipEmpty(0.0, ray.length);
#endif
  float tolerance = isosurface.tolerance * ray.step;
  // The last sample before the surface and the nearest behind it: their distances, and their estimated distances to it.
  vec2 outside = vec2(-1.0);
  vec2 inside = vec2(-1.0);
  Sample here;
  bool isHit = false;
  for (int i = 0; i < MAX_SAMPLES && ray.length > 0.0; i++) {
    here = sampleAt(pointAt(distance), ray.heading, isInHull(distance));
    float gap = max((isosurface.level - here.value) * isosurface.distancePerValue, -here.depth);
    if (gap > 0.0) outside = vec2(distance, gap);
    else inside = vec2(distance, gap);
    float closing = -dot(here.outward, ray.heading);
    float newton = closing > 1e-3 ? gap / closing : 1e9;
    isHit = abs(newton) < tolerance || (inside.x >= 0.0 && (outside.x < 0.0 || inside.x - outside.x < tolerance));
    // One more Newton step comes free, and keeps a shadow ray from starting under the surface.
    if (abs(newton) < tolerance) distance = max(distance + newton, 0.0);
    if (isHit || (inside.x < 0.0 && distance >= ray.length)) break;

    float stride = min(clamp(gap, ray.step, isosurface.longestStride * ray.step), newton + 0.5 * tolerance);
#ifdef PAGED
    stride = safeStride(stride);
#endif
    float onward = min(distance + max(max(here.skipDistance, gap * isosurface.safeShare), stride), nextOf(ray.spans, distance));
    float secant = mix(outside.x, inside.x, clamp(outside.y / (outside.y - inside.y), 0.15, 0.85));
    float between = distance + newton > outside.x && distance + newton < inside.x && (i & 3) != 3 ? distance + newton : secant;
    distance = inside.x < 0.0 ? onward : between;
  }

#ifdef ON_GROUND
  if (isHit) isHit = !isBareGround(pointAt(distance));
#endif
  vec4 color = vec4(0.0);
  // A shadow ray starts just outside the surface.
  here.value = isosurface.level - tolerance / isosurface.distancePerValue;
  if (isHit) color = vec4(shade(distance, isosurface.color, here), 1.0);
  storeRay(color, distance, distance, ray.isCut && !isHit, vec3(1.0), vec3(1.0));
}
