// The model of core/material/spectrum.ts, filtered over a pixel.

#include "pattern.glsl"
#import { spectrumUniforms as spectrum } from "uniforms.ts"
#import { float PALETTE_WIDTH, float PALETTE_REACH, float NOISE_DEVIATION } from "../../core/material/spectrum.ts"

// The noises, strongest first, and the waves: see `createTermTable` in shaderInputs.ts.
uniform sampler2D fittedTerms;

// Row 0 is the colour by the first channel. Rows 1 and 2 are the tints that the other two channels add to it.
vec3 paletteAt(float channel, float row) {
  float share = clamp(0.5 + channel / (2.0 * PALETTE_REACH), 0.0, 1.0);
  return textureLod(proceduralTable, vec2((share * (PALETTE_WIDTH - 1.0) + 0.5) / PALETTE_WIDTH, (row + 0.5) / 3.0), 0.0).rgb;
}

Finish patternAt(TexturePoint pixel) {
  vec3 point = pixel.point - procedural.own.drift;
  vec3 channels = vec3(0.0);
  vec3 slope = vec3(0.0);
  // The variance that the first channel has lost to filtering and to the budget.
  float lost = spectrum.droppedVariance;
  for (int i = 0; float(i) < spectrum.noiseCount; i++) {
    vec4 axes = texelFetch(fittedTerms, ivec2(i, 0), 0);
    vec4 term = texelFetch(fittedTerms, ivec2(i, 1), 0);
    vec3 weights = term.xyz;
    float index = term.w;
    vec2 frequencies = axes.xy;
    vec2 direction = axes.zw;
    mat3 noiseFromTexture = mat3(vec3(frequencies * vec2(direction.x, -direction.y), 0.0), vec3(frequencies * direction.yx, 0.0), vec3(0.0, 0.0, frequencies.y));
    float kept = bandLimit(spectrum.footprintScale * max(length(noiseFromTexture * pixel.alongX), length(noiseFromTexture * pixel.alongY)));
    kept *= min(spectrum.noiseCount - float(i), 1.0);
    lost += weights.x * weights.x * (1.0 - kept * kept) * (NOISE_DEVIATION * NOISE_DEVIATION);
    if (kept == 0.0) continue;
    vec3 place = noiseFromTexture * point + vec3(7.31 * index, 0.0, 3.77 * index + 0.4);
    vec4 noise = kept * proceduralNoise(place, pixel.seed + float(int(index) & 15));
    channels += noise.w * weights;
    slope += weights.x * (noise.xyz * noiseFromTexture);
  }
  for (int i = 0; i < spectrum.waveCount; i++) {
    vec3 wave = texelFetch(fittedTerms, ivec2(i, 2), 0).xyz;
    vec3 weights = texelFetch(fittedTerms, ivec2(i, 3), 0).xyz;
    vec2 frequency = wave.xy;
    float phase = wave.z;
    float kept = bandLimit(0.5 * max(abs(dot(frequency, pixel.alongX.xy)), abs(dot(frequency, pixel.alongY.xy))));
    float angle = 6.2831853 * fract(dot(frequency, point.xy) + phase);
    lost += 0.5 * weights.x * weights.x * (1.0 - kept * kept);
    channels += kept * cos(angle) * weights;
    slope -= 6.2831853 * kept * sin(angle) * weights.x * vec3(frequency, 0.0);
  }
  // Three-point Gauss-Hermite quadrature gives the palette's mean over what was lost.
  float reach = sqrt(3.0 * lost);
  vec3 color = (4.0 * paletteAt(channels.x, 0.0) + paletteAt(channels.x - reach, 0.0) + paletteAt(channels.x + reach, 0.0)) / 6.0;
  color += channels.y * paletteAt(channels.x, 1.0) + channels.z * paletteAt(channels.x, 2.0);
  return Finish(vec4(clamp(color, 0.0, 1.0), 1.0), procedural.own.surface, slope);
}
