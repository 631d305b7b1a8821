// Opaque matter: the first point where the value reaches a level, shaded once.
// Newton steps approach it, and once it is bracketed the secant method backs them up.

#include "shade.glsl"
#import { isosurfaceUniforms as isosurface, marchUniforms as march, float SUBRAYS } from "uniforms.ts"
#import { fiberUniforms as fibers } from "../../media/shading/uniforms.ts"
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
    // A step can pass over the edge of a thin strand. Where frames are blended, each steps in other places.
    if (i == 0 && instance.filterWidth < 1.0) stride *= 1.0 - 0.9 * instance.jitterShift;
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
Search findSurface(float from) {
  Search found;
  found.distance = from;
  found.isHit = false;
  if (from >= ray.length) return found;
  for (int i = 0; i < MAX_STRETCHES; i++) {
    float start = found.distance;
    float left = ray.length - start;
    vec2 slacks = vec2(stepAt(start), march.pixelSizeGrowth / STEPS_PER_PIXEL);
    if (!isInHull(start)) start += approachShell(pointAt(start), ray.heading, left, slacks);
    float pause = focusAt(start);
    found = search(start, pause);
    if (found.isHit || found.distance >= ray.length) break;
  }
#ifdef ON_GROUND
  if (found.isHit && isBareGround(pointAt(found.distance))) return Search(found.distance, false, found.here);
#endif
  return found;
}
#else
Search findSurface(float from) {
  float start = from;
  if (ray.length > 0.0 && !isInHull(0.0)) start = skipEmpty(0.0, ray.length);
  return search(start, ray.length);
}
#endif

#ifdef FIBERS
// A ray passes through at most this many tips.
const float MOST_TIPS = 2.0;

// The share of the ray that has been stopped.
float coverage = 0.0;

// Strands fade out towards their tips. That is the mean of coats that are trimmed to every height in between, and a ray
// that meets one of those at some height has met all the taller ones. The hit that stops most of it is shaded.
Search findStrands() {
  Search heaviest = Search(0.0, false, Sample(0.0, 0.0, 0.0, 0.0, vec3(0.0)));
  Search found = heaviest;
  float most = 0.0;
  float depth = 0.0;
  coverage = 0.0;
  for (float tips = 0.0; tips <= MOST_TIPS; tips++) {
    found = findSurface(found.distance);
    if (!found.isHit) break;
    float reached = (1.0 - lastHeight()) / max(fibers.softTips, 1e-6);
    float stopped = (reached > 0.95 || tips == MOST_TIPS ? 1.0 : max(reached, coverage)) - coverage;
    if (stopped > most) {
      heaviest = found;
      keepStrand();
    }
    most = max(most, stopped);
    depth += stopped * found.here.depth;
    coverage += stopped;
    trimStrands(1.0 - fibers.softTips * mix(coverage, 1.0, (tips + 1.0) / MOST_TIPS));
    if (coverage >= 1.0) break;
  }
  trimStrands(2.0);
  heaviest.here.depth = depth / max(coverage, 1e-6);
  if (!heaviest.isHit) heaviest.distance = found.distance;
  return heaviest;
}
#endif

// What a ray has found: its premultiplied colour, and whether it ends on the scene's meshes.
struct Traced {
  vec4 color;
  float distance;
  bool isCut;
};

Traced trace() {
  castRay();
#ifdef FIBERS
  Search found = findStrands();
  float opacity = coverage > 0.999 ? 1.0 : coverage;
#else
  Search found = findSurface(0.0);
  float opacity = 1.0;
#endif
  vec4 color = vec4(0.0);
  // A shadow ray starts just outside the surface.
  found.here.value = isosurface.level - isosurface.tolerance * ray.step / isosurface.distancePerValue;
  if (found.isHit) color = opacity * vec4(shade(found.distance, isosurface.color, found.here, 1.0), 1.0);
  return Traced(color, found.distance, ray.isCut && !found.isHit);
}

#ifdef SUPERSAMPLED
// The mean of a texel's rays, at the depth of the first that has met matter.
Traced traceAll() {
  Traced sum = Traced(vec4(0.0), 0.0, false);
  float depth = 0.0;
  for (float i = 0.0; i < SUBRAYS; i++) {
    // A Fibonacci lattice, which each frame shifts.
    rayOffset = vec2(i, 2.0 * i + 0.5) / SUBRAYS + vec2(instance.jitterShift, 0.0);
    Traced one = trace();
    if (sum.color.a == 0.0) depth = depthAt(one.distance);
    sum = Traced(sum.color + one.color / instance.rayCount, 0.0, one.isCut && sum.color.a == 0.0);
    if (i + 1.0 >= instance.rayCount) break;
  }
  return Traced(sum.color, (depth - ray.startDepth) * ray.unitsPerDepth, sum.isCut);
}
#endif

void main() {
#ifdef SUPERSAMPLED
  Traced traced = traceAll();
#else
  Traced traced = trace();
#endif
  storeRay(traced.color, traced.distance, traced.distance, traced.isCut, vec3(1.0), vec3(1.0));
}
