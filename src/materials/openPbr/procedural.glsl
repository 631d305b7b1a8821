// A procedural material in an OpenPBRMaterial. It is the base layer, under any coat, film or fuzz.

#include "../procedural/surface.glsl"

#pragma hook
void beforeLights(inout vec3 normalW, inout float alpha, inout vec3 base_color, inout float specular_roughness, inout float base_metalness) {
  normalW = applyProcedural(normalW);
  alpha *= proceduralFinish.color.a;
  base_color = vBaseWeight * toLinearSpace(proceduralFinish.color.rgb);
#if defined(PROCEDURAL_OCCLUDED) && defined(VERTEXCOLOR)
  base_color *= vColor.rgb;
#endif
  specular_roughness = proceduralFinish.surface.x;
  base_metalness = proceduralFinish.surface.y;
}

#pragma hook
void beforeColorComposition(inout vec3 material_surface_emission) {
  material_surface_emission += proceduralFinish.surface.z * toLinearSpace(proceduralFinish.color.rgb);
}
