// A procedural material in a PBRMaterial.

#include "surface.glsl"

#pragma hook
void beforeLights(inout vec3 normalW, inout float alpha, inout vec3 surfaceAlbedo) {
  normalW = applyProcedural(normalW);
  alpha *= proceduralFinish.color.a;
  surfaceAlbedo = toLinearSpace(proceduralFinish.color.rgb);
#if defined(PROCEDURAL_OCCLUDED) && defined(VERTEXCOLOR)
  surfaceAlbedo *= vColor.rgb;
#endif
}

#pragma hook
void updateMetallicRoughness(inout vec2 metallicRoughness) {
  metallicRoughness = proceduralFinish.surface.yx;
}

#pragma hook
void beforeColorComposition(inout vec3 finalEmissive) {
  finalEmissive += proceduralFinish.surface.z * toLinearSpace(proceduralFinish.color.rgb);
}
