// The part of a pixel's ray that can hold the medium.

#include "../../media/medium.glsl"
#include "../../view/clip.glsl"
#include "../../view/sceneDepth.glsl"
#ifdef SKINNED
#include "../../media/hypertexture/restPose.glsl"
#endif
#import { beamUniforms as beams, float BEAM, marchUniforms as march } from "uniforms.ts"
#import { float COARSEST_STEP, float STEPS_PER_PIXEL } from "../../../core/hypertexture/bounds.ts"

struct Ray {
  // In eye space, the point at a depth is origin + depth * slope.
  vec3 origin;
  vec3 slope;
  // In unit space, the point at a distance is start + distance * heading.
  vec3 start;
  vec3 heading;
  float startDepth;
  float unitsPerDepth;
  float length;
  // Whether it ends on the scene's meshes.
  bool isCut;
  // The hull says that it is inside the body from x to y and from z to w. Elsewhere only the medium can tell.
  vec4 spans;
  float jitter;
  // No hit is stored as deeper than this, so that the mesh at the pixel's centre does not hide what the ray has found.
  float deepest;
  float step;
};

Ray ray;
// Where in its pixel the ray is, if that has several.
vec2 rayOffset = vec2(0.0);
// Takes a direction from eye space to unit space.
mat3 unitAxes;

// No component is left at 0, so that dividing by a heading is safe.
vec3 headingOf(vec3 slope) {
  vec3 heading = normalize(slope);
  return heading + 2e-7 * step(abs(heading), vec3(1e-7));
}

#ifdef SKINNED
// The ray starts on a posed triangle, and runs straight on through the body at rest.

vec2 enterBox() {
  unitAxes = mat3(vRestX, vRestY, vRestZ);
  vec3 slope = unitAxes * ray.slope;
  ray.unitsPerDepth = length(slope);
  ray.heading = headingOf(slope);
  ray.start = vRestPoint.xyz - vRestPoint.w * slope;
  return vec2(vRestPoint.w, vRestPoint.w + 1.0 / ray.unitsPerDepth);
}

vec2 enterHull(vec2 depths) {
  ray.spans = vec4(depths.x, depths.x, -1.0, -1.0);
  return depths;
}
#else
vec2 enterBox() {
  unitAxes = transpose(mat3(instance.unitX.xyz, instance.unitY.xyz, instance.unitZ.xyz));
  vec3 slope = unitAxes * ray.slope;
  ray.unitsPerDepth = length(slope);
  ray.heading = headingOf(slope);
  ray.start = unitAxes * ray.origin + vec3(instance.unitX.w, instance.unitY.w, instance.unitZ.w);
  vec3 middles = (box.center - ray.start) / ray.heading;
  vec3 halves = box.halfSides / abs(ray.heading);
  vec3 entries = middles - halves;
  vec3 exits = middles + halves;
  vec3 scaled = ray.heading / box.radii;
  vec3 toCenter = (box.center - ray.start) / box.radii;
  float middle = dot(toCenter, scaled) / dot(scaled, scaled);
  vec3 miss = toCenter - middle * scaled;
  float reach = sqrt(max(1.0 - dot(miss, miss), 0.0) / dot(scaled, scaled));
  float entry = max(max(entries.x, entries.y), max(entries.z, middle - reach));
  return vec2(entry, min(min(exits.x, exits.y), min(exits.z, middle + reach))) / ray.unitsPerDepth;
}

#ifdef ON_GROUND
uniform sampler2D beamEnds;

// Narrows the range to what the ray's beam has left.
vec2 enterHull(vec2 depths) {
  vec4 beam = texelFetch(beamEnds, ivec2(beams.rect.xy + (gl_FragCoord.xy - instance.rect.xy) / BEAM), 0);
  ray.spans = vec4(-1.0);
  sampleCount += beam.z / (BEAM * BEAM);
  return beam.y > 0.0 ? vec2(max(beam.x, depths.x), depths.y) : vec2(depths.x);
}
#else
// What the hull pass has drawn.
uniform sampler2D hullCrossings;

#ifdef PAGED
// A volume's hull only bounds it, and only at its finest level, since coarser ones blur its matter outwards.
vec2 keepInHull(vec2 depths, bool startsInBox) {
  float range = instance.hullDepths.y - instance.hullDepths.x;
  if (range == 0.0) return depths;
  vec4 crossings = texelFetch(hullCrossings, ivec2(gl_FragCoord.xy), 0);
  if (crossings.z + crossings.w == 0.0) return vec2(depths.x);
  // The crossings are half floats, so they are widened by one step of those.
  vec2 ends = instance.hullDepths.x + range * vec2(0.9994 - crossings.x, crossings.w + 0.0006);
  // A ray that leaves before it enters has started inside. A tie is a grazed edge, unless the ray may have started inside.
  bool entersFirst = crossings.x > crossings.y || (crossings.x == crossings.y && !startsInBox);
  return vec2(entersFirst ? max(ends.x, depths.x) : depths.x, crossings.w >= crossings.z ? min(ends.y, depths.y) : depths.y);
}
#endif

// Sets the spans, as depths, and narrows the range to the hull.
vec2 enterHull(vec2 depths) {
  ray.spans = vec4(-1.0);
  if (instance.hullDepths.x == instance.hullDepths.y) return depths;
  vec4 crossings = texelFetch(hullCrossings, ivec2(gl_FragCoord.xy), 0);
  if (crossings.z + crossings.w == 0.0) return vec2(depths.x);
  vec4 spans = mix(vec4(instance.hullDepths.x), vec4(instance.hullDepths.y), vec4(1.0 - crossings.xy, crossings.zw));
  // Half floats blur the order of an entry and an exit at a silhouette.
  float blur = 0.002 * (instance.hullDepths.y - instance.hullDepths.x);
  bool entersFirst = spans.x < spans.y + blur;
  // Only a ray that starts within the box can be inside one part of the body before it enters another.
  float first = entersFirst && depths.x > camera.near ? spans.x : depths.x;
  if (march.hullThickness == 0.0) {
    ray.spans = vec4(entersFirst ? spans.x : depths.x, spans.yzw);
    return vec2(max(first, depths.x), min(spans.w, depths.y));
  }
  vec2 ends = vec2(min(spans.x, spans.y), max(spans.z, spans.w));
  ray.spans = ends.xxyy + vec4(0.0, 1.0, -1.0, 0.0) * march.hullThickness / ray.unitsPerDepth;
  return vec2(max(first, depths.x), spans.w > spans.z - blur ? min(ends.y + blur, depths.y) : depths.y);
}
#endif
#endif

// A pixel hidden at its centre may show through some of its MSAA samples, so it marches as far as its neighbours.
float endDepthAt(vec2 pixel, float startDepth) {
  float depth = sceneDepthAt(pixel);
  ray.deepest = 1e30;
  if (instance.pixelFromTexel.x * instance.pixelFromTexel.y != 1.0) return depth;
#ifndef ISOSURFACE
  if (depth > startDepth) return depth;
#endif
  vec2 after = vec2(sceneDepthAt(pixel + vec2(1.0, 0.0)), sceneDepthAt(pixel + vec2(0.0, 1.0)));
  vec2 before = vec2(sceneDepthAt(pixel - vec2(1.0, 0.0)), sceneDepthAt(pixel - vec2(0.0, 1.0)));
  float farthest = max(max(after.x, after.y), max(before.x, before.y));
#ifdef ISOSURFACE
  // Away from a mesh's outline, a ray that is off its pixel's centre ends where the mesh is under the ray.
  vec2 slope = clamp(vec2(0.0), min(after - depth, depth - before), max(after - depth, depth - before));
  if (depth > startDepth && farthest - depth < 4.0 * (abs(slope.x) + abs(slope.y)) + 0.01 * abs(depth)) {
    ray.deepest = depth - 0.25 * (abs(slope.x) + abs(slope.y));
    return depth + dot(slope, fract(pixel) - 0.5);
  }
#endif
  return farthest;
}

// The width of a pixel at a depth, in unit space.
float pixelSizeAt(float depth) {
  return (march.pixelSizeAtEye + march.pixelSizeGrowth * depth) * ray.unitsPerDepth;
}

void castRay() {
  vec2 pixel = remap(gl_FragCoord.xy, instance.pixelFromTexel);
#ifdef SUPERSAMPLED
  if (instance.rayCount > 1.0) pixel = floor(pixel) + fract(rayOffset);
#endif
  ray.origin = originAt(pixel);
  ray.slope = slopeAt(pixel);
  vec2 inBox = enterBox();
  vec2 depths = vec2(max(inBox.x, camera.near), inBox.y);
#ifdef PAGED
  ray.spans = vec4(-1.0);
#else
  depths = enterHull(depths);
#endif
  depths = clipToScene(depths, ray.origin, ray.slope);
  for (int i = 0; i < clip.ownCount; i++) {
    depths = keepNegative(depths, dot(clip.own[i], vec4(ray.start, 1.0)), dot(clip.own[i].xyz, ray.heading) * ray.unitsPerDepth);
  }
  // Interleaved gradient noise (Jorge Jimenez, 2014) shifts each ray's steps, which turns banding into fine grain.
  ray.jitter = fract(52.9829189 * fract(dot(floor(pixel), vec2(0.06711056, 0.00583715))) + instance.jitterShift);
  // Between sparse rays that grain would be coarse enough to see.
  ray.jitter = mix(0.5, ray.jitter, min(2.0 / instance.pixelFromTexel.x, 1.0));
  float lengthening = beginRay(instance.coarsening * pixelSizeAt(min(depths.x, instance.depths.y)), ray.jitter);
  ray.step = instance.stepLength * lengthening;
#ifdef PAGED
  aimRay(ray.heading);
  if (lengthening < 1.5) depths = keepInHull(depths, inBox.x < camera.near);
#endif
  float endDepth = endDepthAt(pixel, depths.x);
  ray.isCut = endDepth < depths.y;
  ray.startDepth = min(depths.x, min(endDepth, instance.depths.y));
  ray.start += ray.startDepth * ray.unitsPerDepth * ray.heading;
  ray.length = max(min(depths.y, endDepth) - depths.x, 0.0) * ray.unitsPerDepth;
  ray.spans = (ray.spans - ray.startDepth) * ray.unitsPerDepth;
}

vec3 pointAt(float distance) {
  return ray.start + distance * ray.heading;
}

float depthAt(float distance) {
  return ray.startDepth + distance / ray.unitsPerDepth;
}

#ifdef HAS_BODY
// A ray keeps its level of detail until its pixel has grown by this factor.
const float REFOCUS = 1.4;

// The medium's step suits its nearest point. Farther on it grows with the pixel, as fine layers fade.
float stepAt(float distance) {
  float served = max(STEPS_PER_PIXEL * instance.stepLength / instance.filterWidth, pixelSizeAt(instance.depths.x));
  return max(min(instance.stepLength * pixelSizeAt(depthAt(distance)) / served, COARSEST_STEP), instance.stepLength);
}

// Suits the ray's step and detail to its pixel at a distance, and returns the distance up to which they will do.
float focusAt(float distance) {
  float pixelSize = pixelSizeAt(depthAt(distance));
  ray.step = stepAt(distance);
  focusRay(pointAt(distance), ray.heading, instance.coarsening * instance.filterWidth * pixelSize);
  return distance + (REFOCUS * max(pixelSize, instance.stepLength) - pixelSize) / max(march.pixelSizeGrowth, 1e-9);
}
#endif

bool isInHull(float distance) {
  vec4 sides = step(vec4(-1e-5), (distance - ray.spans) * vec4(1.0, -1.0, 1.0, -1.0));
  return sides.x * sides.y + sides.z * sides.w > 0.0;
}

// The nearest of some distances that lies beyond `distance`, or else the ray's end.
float nextOf(vec4 stops, float distance) {
  vec4 ahead = stops + 1e9 * step(stops, vec4(distance + 1e-5));
  return min(min(min(ahead.x, ahead.y), min(ahead.z, ahead.w)), ray.length);
}

// Skips empty space, no farther than `limit`.
float skipEmpty(float start, float limit) {
  float distance = start;
  for (int i = 0; i < 256; i++) {
    float skipDistance = skipDistanceAt(pointAt(distance), ray.heading);
    distance += max(skipDistance, 0.0);
    if (skipDistance < 0.2 * ray.step || distance >= limit) break;
  }
  return min(distance, limit);
}
