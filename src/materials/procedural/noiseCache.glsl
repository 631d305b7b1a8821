// Reads a turbulence's first octaves from the clipmap of noiseCache.ts.

#import { noiseCacheUniforms as noiseCache, float CACHE_SLICES_PER_ROW, float CACHE_SLICE_SIDE, float CACHE_LEVEL_SIDE } from "uniforms.ts"
#import { float CLIPMAP_SIDE } from "../../core/material/noiseClipmap.ts"

uniform sampler2D noiseAtlas;

struct CachedOctaves {
  // How many there are, which is 0 where no level serves.
  float count;
  // The gradient in xyz, per feature of the first octave, and the value in w.
  vec4 sum;
  float squaredWeights;
  // Of the first octave that is left to evaluate.
  float nextScale;
  float nextWeight;
};

// `texel` is the place within the slice, plus the corner of its level.
vec4 noiseSliceAt(vec2 texel, float slice) {
  float row = floor((slice + 0.5) / CACHE_SLICES_PER_ROW);
  vec2 corner = CACHE_SLICE_SIDE * vec2(slice - row * CACHE_SLICES_PER_ROW, row);
  return textureLod(noiseAtlas, (corner + texel) / vec2(2.0 * CACHE_LEVEL_SIDE, noiseCache.height), 0.0).yzwx;
}

// From the finest level that holds the point and that the pixel would not filter. Lengths are in features of the first octave.
CachedOctaves cachedOctavesAt(vec3 point, float pixelSize) {
  vec4 away = max(abs(point.x - noiseCache.centersX), max(abs(point.y - noiseCache.centersY), abs(point.z - noiseCache.centersZ)));
  vec4 serves = (1.0 - step(noiseCache.reaches, away)) * step(vec4(pixelSize), noiseCache.widestPixels);
  // A level serves only where all the coarser ones do.
  serves *= vec4(1.0, serves.xyz);
  serves *= vec4(1.0, 1.0, serves.xy);
  if (serves.x == 0.0) return CachedOctaves(0.0, vec4(0.0), 0.0, 1.0, 0.0);
  // 1 for the chosen level, and 0 for the others.
  vec4 level = serves - vec4(serves.yzw, 0.0);
  vec3 address = CLIPMAP_SIDE * fract(point * (dot(level, noiseCache.densities) / CLIPMAP_SIDE));
  vec2 texel = address.xz + 0.5 + CACHE_LEVEL_SIDE * vec2(level.y + level.w, level.z + level.w);
  float below = min(floor(address.y), CLIPMAP_SIDE - 1.0);
  float above = below < CLIPMAP_SIDE - 1.0 ? below + 1.0 : 0.0;
  vec4 stored = mix(noiseSliceAt(texel, below), noiseSliceAt(texel, above), address.y - below);
  vec4 ranges = vec4(vec3(dot(level, noiseCache.gradientRanges)), dot(level, noiseCache.valueRanges));
  float count = noiseCache.fewestOctaves + serves.y + serves.z + serves.w;
  return CachedOctaves(count, 2.0 * (stored - noiseCache.zero) * ranges, dot(level, noiseCache.squaredWeights), dot(level, noiseCache.nextScales), dot(level, noiseCache.nextWeights));
}
