// A procedural material in a StandardMaterial.

#include "surface.glsl"

// The Blinn-Phong strength and exponent whose highlight is like a microfacet surface's (Walter and others, 2007).
vec4 proceduralHighlight() {
  float roughness = max(proceduralFinish.surface.x, 0.01);
  return vec4(vec3(0.5 * (1.0 - roughness) * (1.0 - roughness)), clamp(2.0 / pow(roughness, 4.0) - 2.0, 1.0, 2048.0));
}

#pragma hook
void beforeLights(inout vec3 normalW, inout float alpha, inout vec3 diffuseColor, inout vec4 baseColor) {
  normalW = applyProcedural(normalW);
  alpha *= proceduralFinish.color.a;
  diffuseColor = proceduralFinish.color.rgb;
#if defined(PROCEDURAL_OCCLUDED) && defined(VERTEXCOLOR)
  diffuseColor *= vColor.rgb;
#endif
  baseColor.rgb = vec3(1.0);
}

#pragma hook
vec4 specularColor() {
  return proceduralHighlight();
}

#pragma hook
void beforeFog(inout vec4 color) {
  color.rgb += proceduralFinish.surface.z * proceduralFinish.color.rgb;
}
