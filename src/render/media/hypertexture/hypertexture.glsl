// A carved body as a medium.

#include "../medium.glsl"
#include "carving.glsl"
#ifdef BENDING
#include "warp.glsl"
#endif
#ifdef PROCEDURAL_COLOR
#include "../../../materials/procedural/finish.glsl"
#endif
#import { carvingUniforms as carving, hypertextureUniforms as hypertexture } from "uniforms.ts"
#import { float FADE_START } from "../../../core/hypertexture/bounds.ts"
#import { colorGridUniforms as colors } from "../uniforms.ts"
#import { placementUniforms as placement } from "../../../materials/procedural/uniforms.ts"

// At this value the point is so far inside that the noise is no longer needed for its normal.
const float DEEP = 1.5;

vec3 rayHeading = vec3(0.0, 0.0, 1.0);

// The level of detail waits for `focusRay`.
float beginRay(float pixelSize, float jitter) {
  return 1.0;
}

void focusRay(vec3 point, vec3 heading, float width) {
  rayHeading = heading;
  rayFilter.width = width;
  if (width * hypertexture.finestFrequency <= FADE_START) return;
  float tangent = 0.0;
  vec2 upright = vec2(1.0);
#ifdef ISOSURFACE
  sampleCount += 1.0;
  vec4 body = bodyAt(point);
  float cosine = clamp(-dot(body.xyz, heading) / max(length(body.xyz), 1e-6), 0.02, 1.0);
  tangent = sqrt(1.0 - cosine * cosine) / cosine;
#if defined(GENERAL) || defined(COMBED)
  for (int look = 0; look < carving.lookCount; look++) {
    upright[look] = abs(dot(body.xyz, ownPullAt(look, point, body).direction));
  }
#endif
#endif
  filterLayers(width, tangent, upright);
}

float skipDistanceAt(vec3 point, vec3 heading) {
  sampleCount += 1.0;
  return hypertexture.skipShare * (hypertexture.emptyDepth - bodyAt(point).w);
}

#ifdef ISOSURFACE
#ifndef ON_GROUND
vec4 shellAt(vec3 point) {
  return bodyAt(point) - vec4(0.0, 0.0, 0.0, hypertexture.emptyDepth);
}
#endif

// Enhanced sphere tracing (Bálint and Valasek, 2018). Each stride is the longest after which two empty spheres would
// still meet if the body were flat, and is taken back if they leave a gap wider than the slack. That is
// `slacks.x` at the start, and grows by `slacks.y` per unit.
float approachShell(vec3 start, vec3 heading, float limit, vec2 slacks) {
  float distance = 0.0;
  float emptyTo = 0.0;
  float lastSample = sampleCount + 256.0;
  do {
    sampleCount += 1.0;
    vec4 body = shellAt(start + distance * heading);
    float radius = -hypertexture.skipShare * body.w;
    float slack = slacks.x + slacks.y * distance;
    bool isNear = radius < 0.5 * slack;
    if (distance - max(radius, 0.0) > emptyTo + slack) distance = emptyTo;
    else {
      if (radius > 0.0) emptyTo = distance + radius;
      if (isNear) break;
      float closing = clamp(-hypertexture.skipShare * dot(body.xyz, heading), -0.5, 1.0);
      distance = min(distance + min((1.9 * radius + 0.5 * slack) / (1.0 + closing), radius / max(closing, 1e-3)), limit);
      distance = max(distance, emptyTo);
    }
  } while (emptyTo < limit && sampleCount < lastSample);
  emptyTo = min(emptyTo, limit);
#ifdef ON_GROUND
  // A terrain's field is steeper than a distance in places. Stepping back there costs less than shorter strides everywhere.
  sampleCount += 1.0;
  vec4 reached = shellAt(start + emptyTo * heading);
  emptyTo = max(emptyTo - max(reached.w, 0.0) / max(-dot(reached.xyz, heading), 0.3), 0.0);
#endif
  return emptyTo;
}
#endif

#ifdef FIBERS
// There is no matter at any lesser depth.
float trimmedDepth = -1e9;
vec3 keptFadingGradient;

void trimStrands(float height) {
  trimmedDepth = height > 1.0 ? -1e9 : mix(hypertexture.deepest, hypertexture.tipDepth, height);
}

float lastHeight() {
  return clamp((hypertexture.deepest - lastCanopy.w) / max(hypertexture.deepest - hypertexture.tipDepth, 1e-9), 0.0, 1.0);
}

void keepStrand() {
  strand = Strand(lastPull, lastCanopy.xyz, lastHeight(), (1.0 - lastHeight()) * (hypertexture.deepest - hypertexture.tipDepth));
  keptFadingGradient = fadingGradient;
}
#endif

#ifdef BENDING
// Only what stands out of the body bends: not its sides or its underside, where the vectors lead elsewhere.
Warp bendingAt(vec3 point, vec4 body) {
#if defined(GENERAL) || defined(COMBED)
  body.w = mix(hypertexture.deepest, body.w, smoothstep(0.0, 0.5, dot(body.xyz, ownPullAt(0, point, body).direction)));
#endif
  return warpAt(point, body);
}
#endif

Sample sampleAt(vec3 point, vec3 heading, bool isInside) {
  sampleCount += 1.0;
  float shallowest = hypertexture.shallowest;
  vec4 body = bodyAt(point);
  if (isInside) body.w = max(body.w, hypertexture.hullDepth);
  float skipDistance = isInside && hypertexture.emptyDepth <= 0.0 ? 0.0 : hypertexture.skipShare * (hypertexture.emptyDepth - body.w);
#ifdef BENDING
  Warp warp = bendingAt(point, body);
  point += warp.shift;
  body.w -= dot(warp.shift, body.xyz);
#endif
#ifdef FIBERS
  lastPull = body.xyz;
  lastCanopy = body;
#endif
  // The noise is evaluated only in the shell where the carved surface can lie.
  vec4 surface = vec4(body.xyz, body.w - (body.w < shallowest ? shallowest : hypertexture.deepest));
  if (body.w > shallowest - 0.02 && body.w < hypertexture.deepest + DEEP * hypertexture.softness) surface = morphedSurfaceAt(point, body);
#ifdef FIBERS
  if (lastCanopy.w - trimmedDepth < surface.w) surface = vec4(lastCanopy.xyz, lastCanopy.w - trimmedDepth);
#endif
#ifdef BENDING
  surface.xyz = warpedGradient(warp, surface.xyz, body.xyz);
  fadingGradient = warpedGradient(warp, fadingGradient, body.xyz);
#ifdef FIBERS
  lastPull += warp.turn;
#endif
#endif
  float value = surface.w / hypertexture.softness;
  float depth = body.w - min(shallowest, 0.0);
#ifdef SKINNED
  // A ray that has left the body at rest is done: what it meets next has triangles of its own.
  if (skipDistance > 0.0 && depth < -0.01 && dot(body.xyz, heading) > 0.0) skipDistance = 2.0;
#endif
  vec3 outward = mix(surface.xyz, body.xyz, smoothstep(1.0, DEEP, value));
  float likelySkip = clamp(-surface.w / max(-dot(surface.xyz, heading), 1.0), 0.0, hypertexture.longestStep * instance.stepLength);
  return Sample(value, isInside ? max(depth, 1e-4) : depth, skipDistance, likelySkip, outward);
}

#if defined(PROCEDURAL_COLOR)
vec3 colorAt(vec3 point, vec3 color) {
  mat4 textureFromUnit = placement.textureFromLocal;
  float size = rayFilter.width * length(textureFromUnit[0].xyz);
  vec3 place = (textureFromUnit * vec4(point, 1.0)).xyz;
  TexturePoint pixel = TexturePoint(place, size * vec3(0.7, 0.0, 0.7), size * vec3(0.0, 1.0, 0.0), 16.0 * placement.seed);
  return finishAt(pixel, (textureFromUnit * vec4(bodyAt(point).xyz + 1e-6, 0.0)).xyz).color.rgb;
}
#elif defined(GENERAL)
uniform sampler3D colorGrid;

// The grid holds colours only near the body's surface, so two steps along the distance field lead there first.
vec3 colorAt(vec3 point, vec3 color) {
  if (!colors.isUsed) return color;
  vec4 body = bodyAt(point);
  vec3 nearer = point + body.w * directionOf(body.xyz);
  vec4 again = bodyAt(nearer);
  vec4 painted = textureLod(colorGrid, (nearer + again.w * again.xyz) * colors.uvwPerUnit + 0.5, 0.0);
  return painted.a > 0.01 ? painted.rgb / painted.a : color;
}
#else
vec3 colorAt(vec3 point, vec3 color) {
  return color;
}
#endif

Appearance appearanceAt(vec3 point, Sample mean, vec3 color) {
  float relief = hypertexture.deepest - hypertexture.shallowest;
  float hollow = clamp((mean.depth - max(hypertexture.shallowest, 0.0)) / max(relief, 1e-9), 0.0, 1.0);
  vec3 tint = relief > 0.0 ? mix(vec3(1.0), hypertexture.hollowTint, hollow) : vec3(1.0);
#ifdef FIBERS
  fadingGradient = keptFadingGradient;
#endif
#ifdef ISOSURFACE
  vec3 coarse = mean.outward - fadingGradient;
  vec3 withFading = meanNormalOf(rayFilter.faded, mean.outward / max(length(mean.outward), 0.05), -rayHeading);
  vec3 without = meanNormalOf(rayFilter.fading, coarse / max(length(coarse), 0.05), -rayHeading);
  return Appearance(mix(withFading, without, rayFilter.share), colorAt(point, color), tint);
#else
  return Appearance(mean.outward / max(length(mean.outward), 0.7), colorAt(point, color), tint);
#endif
}
