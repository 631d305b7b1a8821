#include "../../babylon/shaders/material.glsl"
#include "beforeLights.glsl"

// The environment is the sky, so the rock hides it.
#pragma hook
void beforeColorComposition(inout vec3 finalAmbient, inout vec3 finalIrradiance, inout vec3 finalRadianceScaled, inout CoatLight clearcoatOut, inout SheenLight sheenOut) {
#ifdef CAVE_LIGHT
  finalAmbient *= caveSky;
#ifdef REFLECTION
  finalIrradiance *= caveSky;
  finalRadianceScaled *= caveSky;
#ifdef CLEARCOAT
  clearcoatOut.finalClearCoatRadianceScaled *= caveSky;
#endif
#if defined(SHEEN) && defined(ENVIRONMENTBRDF)
  sheenOut.finalSheenRadianceScaled *= caveSky;
#endif
#endif
#endif
}
