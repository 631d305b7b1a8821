// Shades the matter that a ray finds, and stores the ray.

#include "ray.glsl"
#include "../../media/transfer.glsl"
#include "../../lights/lighting.glsl"
#include "../../../materials/composite/depthProfile.glsl"
#ifdef ON_GROUND
#include "../../media/hypertexture/body.glsl"
#endif
#ifdef SHADOWED
#include "visibility.glsl"
#endif
#import { float COAT_PULL } from "../../../core/shading.ts"

// A ray's premultiplied colour, and its depth profile.
layout(location = 0) out vec4 marchedColor;
layout(location = 1) out vec4 marchedProfile;

#ifdef SCATTERING
void beginScattering(vec3 point, Sample here, float transmittance);
#endif

vec3 headingInEye(vec3 heading) {
  vec3 turned = heading * unitAxes;
  return turned / max(length(turned), 1e-20);
}

// `transmittance` is that between the point and the eye.
vec3 shade(float distance, vec3 color, Sample here, float transmittance) {
  vec3 point = ray.origin + depthAt(distance) * ray.slope;
#if defined(UNSHADED)
  return fogged(appearanceAt(pointAt(distance), here, color).color, point);
#elif defined(LIT)
  Appearance appearance = appearanceAt(pointAt(distance), here, color);
  if (!shading.isLit) return fogged(appearance.color, point);
  float surfaceness = length(appearance.outward);
  vec3 normal = headingInEye(appearance.outward);
#ifdef FIBERS
  strand = Strand(headingInEye(strand.tangent), headingInEye(strand.coatNormal), strand.height, strand.rest * length(ray.slope) / ray.unitsPerDepth);
  // Light from all round comes to a coat from above, whichever way a facet of a strand faces.
  normal = normalize(normal + COAT_PULL * strand.coatNormal + 1e-6);
#endif
#ifdef SCATTERING
  beginScattering(pointAt(distance), here, transmittance);
#endif
  vec4 visibilities = vec4(1.0);
#if defined(SHADOWED) && defined(FIBERS)
  // A shadow map is too coarse for single strands, and would blotch a coat that is in it. So it is read at the tips.
  visibilities = visibilitiesAt(pointAt(distance), point + strand.rest * strand.coatNormal, strand.coatNormal, here);
#elif defined(SHADOWED)
  visibilities = visibilitiesAt(pointAt(distance), point, surfaceness * normal, here);
#endif
#if defined(ON_GROUND) && defined(CAVE_LIGHT)
  vec3 outward = headingInEye(bodyAt(pointAt(distance)).xyz);
#else
  vec3 outward = step(0.5, surfaceness) * normal;
#endif
  vec3 lit = litColorOf(Spot(point, -normalize(ray.slope), normal, outward, surfaceness, appearance.color), visibilities);
  return fogged(appearance.tint * lit + emissionAt(here.value) * appearance.color, point);
#else
  return fogged(color, point);
#endif
}

// Black through blue, red and yellow to white, by the logarithm of the count.
vec4 heatOf(float count) {
  float heat = 4.0 * log2(1.0 + count) / log2(1.0 + march.heatScale);
  return vec4(clamp(vec3(heat - 1.0, heat - 2.0, max(min(heat, 2.0 - heat), heat - 3.0)), 0.0, 1.0), 1.0) * min(count, 1.0);
}

// Where a point of the ray lies between the medium's nearest and farthest depth.
float depthShareAt(float distance) {
  return (depthAt(distance) - instance.depths.x) / (instance.depths.y - instance.depths.x);
}

// The matter lies from `start` to `end`. The shares are those of its depth profile.
void storeRay(vec4 color, float start, float end, bool isCut, vec3 lightShares, vec3 depthShares) {
  float packedEnd = packEnd(sampleCount, depthShareAt(end));
  marchedColor = march.heatScale > 0.0 ? heatOf(sampleCount) : color;
  marchedProfile = vec4(min(depthAt(start), ray.deepest), isCut ? -packedEnd : packedEnd, packShares(lightShares), packShares(depthShares));
#ifdef SKINNED
  // Of the triangles on a pixel, the nearest that found matter wins.
  gl_FragDepth = color.a > 0.01 ? 0.9 * clamp(depthShareAt(start), 0.0, 1.0) : 0.95;
#endif
}
