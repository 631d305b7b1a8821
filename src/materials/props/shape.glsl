// The finish of the built-in shapes, in a PBRMaterial.

#include "varyings.glsl"
#include "../../gpu/shaders/noise.glsl"
#import { propUniforms as props } from "uniforms.ts"

float propMottle;

#pragma hook
void beforeLights(inout vec3 normalW, inout vec3 surfaceAlbedo) {
#ifdef PROP_SHAPE
  vec4 coarseGrain = simplexNoise(3.5 * vPropPoint.xyz, 1.0);
  vec4 fineGrain = simplexNoise(14.0 * vPropPoint.xyz, 2.0);
  vec3 dent = props.grain * (0.09 * coarseGrain.xyz + 0.06 * fineGrain.xyz);
  normalW = normalize(normalW - dent + dot(dent, normalW) * normalW);
  propMottle = 0.6 * coarseGrain.w + 0.4 * fineGrain.w;
  surfaceAlbedo *= 1.0 + 0.7 * props.grain * propMottle;
#endif
}

// A face that is seen squarely shows more of the light within, which sets facets apart in the dark.
#pragma hook
void beforeColorComposition(inout vec3 finalEmissive, vec3 normalW, vec3 viewDirectionW) {
#ifdef PROP_SHAPE
  float squareness = dot(normalW, viewDirectionW);
  float shine = vPropPoint.w * (0.25 + squareness * squareness) * (1.0 + 0.5 * propMottle);
  finalEmissive = shine * (finalEmissive + 0.1 * shine * dot(finalEmissive, vec3(1.0 / 3.0)));
#endif
}
