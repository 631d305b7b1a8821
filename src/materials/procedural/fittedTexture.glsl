// The model of core/material/spectrum.ts, filtered over a pixel.

#include "pattern.glsl"
#import { spectrumUniforms as spectrum, FittedNoise, FittedWave } from "uniforms.ts"
#import { float PALETTE_WIDTH, float PALETTE_REACH, float NOISE_DEVIATION } from "../../core/material/spectrum.ts"

// Row 0 is the colour by the first channel. Rows 1 and 2 are the tints that the other two channels add to it.
vec3 paletteAt(float channel, float row) {
  float share = clamp(0.5 + channel / (2.0 * PALETTE_REACH), 0.0, 1.0);
  return textureLod(proceduralTable, vec2((share * (PALETTE_WIDTH - 1.0) + 0.5) / PALETTE_WIDTH, (row + 0.5) / 3.0), 0.0).rgb;
}

Finish patternAt(TexturePoint pixel) {
  vec3 point = pixel.point - procedural.drift;
  vec3 channels = vec3(0.0);
  vec3 slope = vec3(0.0);
  // The variance that the first channel has lost to filtering.
  float lost = 0.0;
  for (int i = 0; i < spectrum.noiseCount; i++) {
    FittedNoise term = spectrum.noises[i];
    mat3 noiseFromTexture = mat3(vec3(term.axes.xz, 0.0), vec3(term.axes.yw, 0.0), vec3(0.0, 0.0, term.depthFrequency));
    float kept = bandLimit(spectrum.footprintScale * max(length(noiseFromTexture * pixel.alongX), length(noiseFromTexture * pixel.alongY)));
    lost += term.weights.x * term.weights.x * (1.0 - kept * kept) * (NOISE_DEVIATION * NOISE_DEVIATION);
    if (kept == 0.0) continue;
    vec3 place = noiseFromTexture * point + vec3(7.31 * float(i), 0.0, 3.77 * float(i) + 0.4);
    vec4 noise = kept * proceduralNoise(place, pixel.seed + float(i & 15));
    channels += noise.w * term.weights;
    slope += term.weights.x * (noise.xyz * noiseFromTexture);
  }
  for (int i = 0; i < spectrum.waveCount; i++) {
    FittedWave wave = spectrum.waves[i];
    float kept = bandLimit(0.5 * max(abs(dot(wave.frequency, pixel.alongX.xy)), abs(dot(wave.frequency, pixel.alongY.xy))));
    float angle = 6.2831853 * fract(dot(wave.frequency, point.xy) + wave.phase);
    lost += 0.5 * wave.weights.x * wave.weights.x * (1.0 - kept * kept);
    channels += kept * cos(angle) * wave.weights;
    slope -= 6.2831853 * kept * sin(angle) * wave.weights.x * vec3(wave.frequency, 0.0);
  }
  // Three-point Gauss-Hermite quadrature gives the palette's mean over what was lost.
  float reach = sqrt(3.0 * lost);
  vec3 color = (4.0 * paletteAt(channels.x, 0.0) + paletteAt(channels.x - reach, 0.0) + paletteAt(channels.x + reach, 0.0)) / 6.0;
  color += channels.y * paletteAt(channels.x, 1.0) + channels.z * paletteAt(channels.x, 2.0);
  return Finish(vec4(clamp(color, 0.0, 1.0), 1.0), procedural.surface, slope);
}
