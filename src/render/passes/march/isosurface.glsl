// Opaque matter: the first point where the value reaches a level, shaded once.
// Newton steps approach it, and once it is bracketed the secant method backs them up.

#include "shade.glsl"
#ifdef ON_GROUND
#include "../../media/hypertexture/body.glsl"
#endif
#import { isosurfaceUniforms as isosurface, marchUniforms as march } from "uniforms.ts"
#import { float STEPS_PER_PIXEL } from "../../../core/hypertexture/bounds.ts"

const int MAX_SAMPLES = 2048;
const int MAX_STRETCHES = 32;

#ifdef HAS_BODY
// How far a ray is empty, for less work than `skipEmpty` takes.
float approachShell(vec3 start, vec3 heading, float limit, vec2 slacks);
#endif

// Where a search has ended, and the last sample that it took.
struct Search {
  float distance;
  bool isHit;
  Sample here;
};

// Looks for the surface from `start` on, until it is found, the ray ends, or the ray has passed `pause`.
Search search(float start, float pause) {
  float distance = start;
  float tolerance = isosurface.tolerance * ray.step;
  float longest = max(isosurface.longestStride * instance.stepLength, ray.step);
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
    if (isHit || (inside.x < 0.0 && distance >= min(pause, ray.length))) break;

    float stride = min(clamp(gap, ray.step, longest), newton + 0.5 * tolerance);
#ifdef PAGED
    stride = safeStride(stride);
#endif
    float onward = min(distance + max(max(here.skipDistance, gap * isosurface.safeShare), stride), nextOf(ray.spans, distance));
    float secant = mix(outside.x, inside.x, clamp(outside.y / (outside.y - inside.y), 0.15, 0.85));
    float between = distance + newton > outside.x && distance + newton < inside.x && (i & 3) != 3 ? distance + newton : secant;
    distance = inside.x < 0.0 ? onward : between;
  }
  return Search(distance, isHit, here);
}

#ifdef HAS_BODY
// A long ray, such as one that grazes a lawn, is searched in stretches, each with the detail that its pixel shows there.
Search findSurface() {
  Search found;
  found.distance = 0.0;
  found.isHit = false;
  for (int i = 0; i < MAX_STRETCHES && !found.isHit && found.distance < ray.length; i++) {
    float start = found.distance;
    float left = ray.length - start;
    vec2 slacks = vec2(stepAt(start), march.pixelSizeGrowth / STEPS_PER_PIXEL);
    if (!isInHull(start)) start += approachShell(pointAt(start), ray.heading, left, slacks);
    float pause = focusAt(start);
    found = search(start, pause);
  }
  return found;
}
#else
Search findSurface() {
  float start = 0.0;
  if (ray.length > 0.0 && !isInHull(0.0)) start = skipEmpty(0.0, ray.length);
  return search(start, ray.length);
}
#endif

void main() {
  castRay();
  Search found = findSurface();
#ifdef ON_GROUND
  if (found.isHit) found.isHit = !isBareGround(pointAt(found.distance));
#endif
  vec4 color = vec4(0.0);
  // A shadow ray starts just outside the surface.
  found.here.value = isosurface.level - isosurface.tolerance * ray.step / isosurface.distancePerValue;
  if (found.isHit) color = vec4(shade(found.distance, isosurface.color, found.here), 1.0);
  storeRay(color, found.distance, found.distance, ray.isCut && !found.isHit, vec3(1.0), vec3(1.0));
}
