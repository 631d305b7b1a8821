#include "beforeLights.glsl"

// The environment is the sky, so the rock hides it.
#pragma hook
void beforeColorComposition(inout vec3 material_surface_ibl, inout vec3 material_surface_direct, vec3 base_color, float base_metalness) {
#ifdef CAVE_LIGHT
  material_surface_ibl *= caveSky;
  material_surface_direct += (1.0 - base_metalness) * base_color * caveIndirect;
#endif
}
