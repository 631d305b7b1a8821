// Noise that is filtered over a pixel.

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
#import { Pattern, NOISE_KINDS } from "uniforms.ts"
#import { NOISES } from "../../core/material/solidTexture.ts"

// A point in texture space, and how far it moves from one pixel to the next.
struct TexturePoint {
  vec3 point;
  vec3 alongX;
  vec3 alongY;
  float seed;
};

// The share of a noise that is kept when a pixel is `size` features wide. Anything finer would alias.
float bandLimit(float size) {
  return 1.0 - smoothstep(0.25, 0.6, size);
}

// The noise in w, and its gradient in xyz.
vec4 noiseOf(Pattern pattern, int kind, vec3 point, float seed) {
#ifdef PROCEDURAL_CELLS
  if (kind == NOISE_KINDS.cells) {
    vec4 cell = cellAt(point, pattern.time, seed);
    float gap = max(length(cell.xyz), 1e-6);
    return pattern.noise == NOISES.cellular ? vec4(2.0 * cell.xyz / gap, 2.0 * gap - 1.0) : vec4(0.0, 0.0, 0.0, cell.w);
  }
#endif
#ifdef PROCEDURAL_MOVING
  if (kind == NOISE_KINDS.moving) return simplexNoise4(point, pattern.time, seed);
#endif
  return simplexNoise(point, seed);
}

struct Turbulence {
  // The gradient in xyz, and the value in w.
  vec4 sum;
  // The variance of the octaves that filtering has removed.
  float lost;
};

// `kind` is a constant, so that the other kinds of noise compile away.
Turbulence turbulenceOf(Pattern pattern, int kind, TexturePoint pixel, float component, bool isCached) {
  vec3 point = pixel.point - pattern.drift;
  vec3 frequencies = pattern.frequencies;
  float size = length(max(abs(pixel.alongX), abs(pixel.alongY)) * frequencies);
  float scale = 1.0;
  float weight = pattern.firstWeight;
  Turbulence total = Turbulence(vec4(0.0), pattern.squaredWeights);
  float octave = 0.0;
#ifdef PROCEDURAL_CACHED
  CachedOctaves cached = cachedOctavesAt(point * frequencies, isCached ? size : 1e9);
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
    float kept = weight * bandLimit(size * scale) * clamp(pattern.octaves - octave, 0.0, 1.0);
    vec3 place = point * scale * frequencies + (octaveShift(octave) + vec3(19.0 * component, 0.0, 0.0));
#ifdef PROCEDURAL_SCREEN_GRADIENT
    total.sum.w += kept * simplexValue(place, pixel.seed + octave);
#else
    total.sum += kept * vec4(scale * frequencies, 1.0) * noiseOf(pattern, kind, place, pixel.seed + octave);
#endif
    total.lost -= kept * kept;
    scale *= pattern.frequencyFactor;
    weight *= pattern.amplitudeFactor;
    octave += 1.0;
  } while (octave < pattern.octaves && (size * scale < 0.6 || pattern.frequencyFactor < 1.0));
  return Turbulence(total.sum, max(total.lost, 0.0) * pattern.noiseVariance);
}
