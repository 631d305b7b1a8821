// What all patterns share: their interface, and their noise.

#include "turbulence.glsl"
#import { proceduralUniforms as procedural, NOISE_KINDS } from "uniforms.ts"

// The colormap, the fit's palette or the image.
uniform sampler2D proceduralTable;

struct Finish {
  vec4 color;
  // Roughness, metalness and emission.
  vec3 surface;
  // The gradient of the relief.
  vec3 slope;
};

// Each pattern's file defines this.
Finish patternAt(TexturePoint pixel);

int ownNoiseKind() {
#if defined(PROCEDURAL_CELLS)
  return NOISE_KINDS.cells;
#elif defined(PROCEDURAL_MOVING)
  return NOISE_KINDS.moving;
#else
  return NOISE_KINDS.still;
#endif
}

vec4 proceduralNoise(vec3 point, float seed) {
  return noiseOf(procedural.own, ownNoiseKind(), point, seed);
}

Turbulence turbulenceAt(TexturePoint pixel, float component) {
  return turbulenceOf(procedural.own, ownNoiseKind(), pixel, component, true);
}
