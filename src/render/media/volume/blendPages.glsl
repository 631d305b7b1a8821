// A translucent volume: pre-integrated slabs from front to back, each as long as the roughness of its page allows.
// core/volume/step/probeMarch.ts is the same on the CPU.

#include "volume.glsl"
#ifdef HEATED
#include "fire.glsl"
#endif
#include "../../passes/march/shade.glsl"
#import { blendUniforms as blend } from "../../passes/march/uniforms.ts"
#import { lightingUniforms as lighting, FOG_MODES } from "../../lights/uniforms.ts"
#import { float SHORTEST_STEP } from "../../../core/volume/step/roughness.ts"

// A ray ends at this transmittance, since what is left cannot change an 8-bit pixel.
const float HIDDEN = 0.004;
// A shaded slab of more optical depth than this hides its own far side, so it is halved, down to a quarter of a sample.
const float THICKEST = 1.5;
const float MOST_LOOKUPS = 8000.0;

// How far the ray has come, with the page and the sample there.
float travelled = 0.0;
Page page;
Sample behind;
float clearness = 1.0;
// The share of its stride that the next step takes. The first of each run of pages is jittered.
float strideShare = 1.0;
// The distances of the depth profile's knots, and the optical depth before each.
vec3 knots = vec3(0.0);
vec3 depthBefore = vec3(0.0);

// Slabs that wait to be shaded. Each is a sum, weighted by what they add to the pixel's opacity.
struct Slabs {
  vec4 color;
  // The distance along the ray, and the field's value.
  vec2 place;
  // The share that lies before each knot.
  vec3 early;
  // The light that fire adds, which is not weighted.
  vec3 fire;
};

// How far the next sample is, in a page that shows.
float strideOn() {
  float reach = reachIn(page, clearness);
  // Errors behind much matter hardly show, so short steps lengthen there.
  float growth = 2.0 - clearness;
#ifndef LIT
  growth = max(growth, inversesqrt(clearness));
#endif
  float grown = min(ray.step * growth, max(ray.step, 0.06));
  float stride = strideShare * min(reach * sampleWidth, grown);
  // A step that is pinned finer than a sample is kept, between the planes too.
  float toPlane = min(planeDistanceIn(page), ray.step < 0.99 * sampleWidth ? ray.step : 1e9);
  // No step passes over a whole page unseen.
  return reach < SHORTEST_STEP ? toPlane : min(stride, page.exitDistance + 4.0 * sampleWidth);
}

// Moves `page` to the next sample, and returns its distance. Empty pages are crossed by the page table alone, and a step
// into a rougher page is cut short where it leaves this one.
float turnPage(float longest) {
  bool isSkipping = page.emptyRadius > 0.0;
  float exit = travelled + page.exitDistance;
  float stride = min(strideOn(), longest);
  float next = min(isSkipping ? exit : travelled + stride, ray.length);
  bool isMoved = false;
  do {
    page = pageAt(pointAt(next));
    bool isEmpty = page.emptyRadius > 0.0;
    float reach = reachIn(page, clearness);
    bool isRougher = !isEmpty && next > exit && reach < max(0.5 * (next - travelled) / sampleWidth, SHORTEST_STEP);
    isMoved = isSkipping ? isEmpty && next < ray.length && sampleCount < MOST_LOOKUPS : isRougher;
    next = isMoved ? (isSkipping ? min(next + page.exitDistance, ray.length) : exit) : next;
    sampleCount += float(isMoved);
  } while (isMoved);
  strideShare = isSkipping ? 1.0 - 0.95 * ray.jitter : 1.0;
  return next;
}

// Steps on until there is enough to shade, the ray is opaque, or `limit` is passed.
Slabs integrateSlabs(float limit) {
  Slabs sum = Slabs(vec4(0.0), vec2(0.0), vec3(0.0), vec3(0.0));
  float opticalScale = instance.extinctionScale * length(ray.slope) / ray.unitsPerDepth;
  float end = limit;
  float longest = 1e9;
  do {
    Page left = page;
    float next = turnPage(longest);
    float span = next - travelled;
    Sample ahead = Sample(valueIn(page), 1.0, 0.0, 0.0, vec3(0.0));
#ifdef NEAREST
    // The slab lies within one voxel.
    Sample front = behind;
#else
    Sample front = ahead;
#endif
    vec4 slab = slabBetween(behind, front);
    float opticalDepth = left.emptyRadius > 0.0 ? 0.0 : slab.a * span * opticalScale;
#ifdef LIT
    longest = 1e9;
    if (opticalDepth > THICKEST && span > 0.3 * min(ray.step, sampleWidth * instance.coarsening)) {
      longest = 0.5 * span;
      page = left;
      continue;
    }
#endif
    float weight = clearness * (1.0 - exp(-opticalDepth));
    vec3 early = clamp((knots - travelled) / max(span, 1e-9), 0.0, 1.0);
    sum.color += weight * vec4(slab.rgb, 1.0);
    sum.early += weight * early;
    depthBefore += opticalDepth * early;
#ifdef HEATED
    // The slab dims its own fire: its mean transmittance is its opacity over its optical depth.
    float through = opticalDepth > 1e-3 ? weight / opticalDepth : clearness;
    if (left.emptyRadius == 0.0) sum.fire += through * span * opticalScale * fireAt(pointAt(travelled + 0.5 * span));
#endif
    clearness -= weight;
#ifdef LIT
    sum.place += weight * mix(vec2(travelled, behind.value), vec2(next, front.value), centroidOf(opticalDepth));
    if (weight > 1e-4) end = min(end, travelled + blend.batchSteps * ray.step);
    if (sum.color.a > blend.batchOpacity) end = 0.0;
#else
    sum.place.x += weight * (travelled + 0.5 * span);
#endif
    travelled = next;
    behind = ahead;
  } while (travelled < end && clearness >= HIDDEN && sampleCount < MOST_LOOKUPS);
  return sum;
}

void main() {
  castRay();
  if (ray.length > 0.0) {
    page = pageAt(ray.start);
    sampleCount += float(page.emptyRadius > 0.0);
    if (page.emptyRadius > 0.0) travelled = turnPage(0.0);
  }
  float start = travelled;
  if (start >= ray.length) {
    storeRay(vec4(0.0), start, ray.length, ray.isCut, KNOTS, KNOTS);
    return;
  }
  knots = mix(vec3(start), vec3(ray.length), KNOTS);
  behind = Sample(valueIn(page), 1.0, 0.0, 0.0, vec3(0.0));
  strideShare = 1.0 - 0.95 * ray.jitter;
  vec3 light = vec3(0.0);
  vec3 lightBefore = vec3(0.0);
  do {
    // Light and fog differ along a ray, so with either each segment of the profile is shaded apart.
    float limit = nextOf(knots.xyzz, travelled);
#ifdef HEATED
    vec3 isBefore = step(vec3(limit - 1e-5), knots);
#else
#ifndef LIT
    if (lighting.fogMode == FOG_MODES.none) limit = ray.length;
#endif
#endif
    Slabs sum = integrateSlabs(limit);
#ifdef HEATED
    // Fog dims fire, and adds nothing to it.
    vec3 burning = ray.origin + depthAt(travelled) * ray.slope;
    vec3 glow = fogged(sum.fire, burning) - fogged(vec3(0.0), burning);
    light += glow;
    lightBefore += isBefore * (glow.r + glow.g + glow.b);
#endif
    float weight = sum.color.a;
    if (weight > 1e-6) {
      Sample mean = Sample(sum.place.y / weight, 0.0, 0.0, 0.0, vec3(0.0));
      vec3 shaded = shade(sum.place.x / weight, sum.color.rgb / weight, mean, clearness + 0.5 * weight);
      light += weight * shaded;
      lightBefore += sum.early * (shaded.r + shaded.g + shaded.b);
    }
  } while (travelled < ray.length && clearness >= HIDDEN && sampleCount < MOST_LOOKUPS);

  float opacity = 1.0 - clearness;
  vec3 lightShares = lightBefore / max(light.r + light.g + light.b, 1e-9);
  vec3 depthShares = depthBefore / max(-log(max(clearness, HIDDEN)), 1e-9);
  storeRay(vec4(light, opacity) / (clearness < HIDDEN ? opacity : 1.0), start, ray.length, ray.isCut, lightShares, depthShares);
}
