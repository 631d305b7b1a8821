// A procedural material's own solid texture.

#include "pattern.glsl"
#include "solidPattern.glsl"

Finish patternAt(TexturePoint pixel) {
  Turbulence x = turbulenceAt(pixel, 0.0);
#ifdef PROCEDURAL_TRIPLE
  vec4 y = turbulenceAt(pixel, 1.0).sum;
  vec4 z = turbulenceAt(pixel, 2.0).sum;
#else
  vec4 y = x.sum;
  vec4 z = x.sum;
#endif
  vec2 entry = colorEntryOf(procedural.own, pixel, x, y, z);
  vec3 surface = procedural.own.surface;
#ifdef PROCEDURAL_FINISHES
  surface *= textureLod(proceduralTable, entry + vec2(0.0, 0.5), 0.0).xyz;
#endif
  return Finish(textureLod(proceduralTable, entry, 0.0), surface, x.sum.xyz);
}
