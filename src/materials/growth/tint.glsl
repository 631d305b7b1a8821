// Lays the mean colour of what grows on a terrain over its PBRMaterial.

#ifdef GROWTH
#include "varyings.glsl"
#endif

#pragma hook
void beforeLights(inout vec3 normalW, inout vec3 surfaceAlbedo) {
#ifdef GROWTH
  vec3 growthAlbedo = vGrowth.rgb;
#ifdef VERTEXCOLOR
  growthAlbedo *= vColor.rgb;
#endif
  surfaceAlbedo = growthAlbedo + (1.0 - vGrowth.a) * surfaceAlbedo;
  normalW = normalize(mix(normalW, normalize(vNormalW), 0.7 * vGrowth.a));
#endif
}

#pragma hook
void updateMetallicRoughness(inout vec2 metallicRoughness) {
#ifdef GROWTH
  metallicRoughness = mix(metallicRoughness, vec2(0.0, 1.0), vGrowth.a);
#endif
}
