// What all patterns share: their interface, and noise that is filtered over a pixel.

#include "../../gpu/shaders/noise.glsl"
#ifdef PROCEDURAL_MOVING
#include "../../gpu/shaders/noise4.glsl"
#endif
#ifdef PROCEDURAL_CELLS
#include "../../gpu/shaders/cellular.glsl"
#endif
#ifdef PROCEDURAL_CACHED
#include "noiseCache.glsl"
#endif
#import { proceduralUniforms as procedural } from "uniforms.ts"
#import { NOISES } from "../../core/material/solidTexture.ts"

// The colormap, the fit's palette or the image.
uniform sampler2D proceduralTable;

// A point in texture space, and how far it moves from one pixel to the next.
struct TexturePoint {
  vec3 point;
  vec3 alongX;
  vec3 alongY;
  float seed;
};

struct Finish {
  vec4 color;
  // Roughness, metalness and emission.
  vec3 surface;
  // The gradient of the relief.
  vec3 slope;
};

// Each pattern's file defines this.
Finish patternAt(TexturePoint pixel);

// The share of a noise that is kept when a pixel is `size` features wide. Anything finer would alias.
float bandLimit(float size) {
  return 1.0 - smoothstep(0.25, 0.6, size);
}

// The noise in w, and its gradient in xyz.
vec4 proceduralNoise(vec3 point, float seed) {
#if defined(PROCEDURAL_CELLS)
  vec4 cell = cellAt(point, procedural.time, seed);
  float gap = max(length(cell.xyz), 1e-6);
  return procedural.noise == NOISES.cellular ? vec4(2.0 * cell.xyz / gap, 2.0 * gap - 1.0) : vec4(0.0, 0.0, 0.0, cell.w);
#elif defined(PROCEDURAL_MOVING)
  return simplexNoise4(point, procedural.time, seed);
#else
  return simplexNoise(point, seed);
#endif
}

struct Turbulence {
  // The gradient in xyz, and the value in w.
  vec4 sum;
  // The variance of the octaves that filtering has removed.
  float lost;
};

Turbulence turbulenceAt(TexturePoint pixel, float component) {
  vec3 point = pixel.point - procedural.drift;
  vec3 frequencies = procedural.frequencies;
  float size = length(max(abs(pixel.alongX), abs(pixel.alongY)) * frequencies);
  float scale = 1.0;
  float weight = procedural.firstWeight;
  Turbulence total = Turbulence(vec4(0.0), procedural.squaredWeights);
  float octave = 0.0;
#ifdef PROCEDURAL_CACHED
  CachedOctaves cached = cachedOctavesAt(point * frequencies, size);
#ifdef PROCEDURAL_SCREEN_GRADIENT
  total.sum.w = cached.sum.w;
#else
  total.sum = vec4(frequencies, 1.0) * cached.sum;
#endif
  total.lost -= cached.squaredWeights;
  octave = cached.count;
  scale = cached.nextScale;
  weight = octave > 0.0 ? cached.nextWeight : weight;
#endif
  do {
    float kept = weight * bandLimit(size * scale) * clamp(procedural.octaves - octave, 0.0, 1.0);
    vec3 place = point * scale * frequencies + (octaveShift(octave) + vec3(19.0 * component, 0.0, 0.0));
#ifdef PROCEDURAL_SCREEN_GRADIENT
    total.sum.w += kept * simplexValue(place, pixel.seed + octave);
#else
    total.sum += kept * vec4(scale * frequencies, 1.0) * proceduralNoise(place, pixel.seed + octave);
#endif
    total.lost -= kept * kept;
    scale *= procedural.frequencyFactor;
    weight *= procedural.amplitudeFactor;
    octave += 1.0;
  } while (octave < procedural.octaves && (size * scale < 0.6 || procedural.frequencyFactor < 1.0));
  return Turbulence(total.sum, max(total.lost, 0.0) * procedural.noiseVariance);
}
