// The model of core/material/solidTexture.ts, filtered over a pixel.

#include "pattern.glsl"
#import { float COLOR_TABLE_WIDTH, float COLOR_TABLE_BLURS } from "../../core/material/colormap.ts"
#import { PROFILES, SOLID_PATTERNS } from "../../core/material/solidTexture.ts"

struct Profile {
  vec3 value;
  vec3 slope;
};

Profile profileAt(vec3 point, int kind) {
  vec3 part = fract(point);
  if (kind == PROFILES.ramp) return Profile(part, vec3(1.0));
  if (kind == PROFILES.triangle) return Profile(1.0 - abs(2.0 * part - 1.0), 2.0 * sign(0.5 - part));
  return Profile(0.5 - 0.5 * cos(6.2831853 * part), 3.1415927 * sin(6.2831853 * part));
}

// The colormap, averaged over a normal distribution of positions.
Finish colormapAt(float position, float variance, vec3 slope) {
  float deviation = sqrt(variance) * COLOR_TABLE_WIDTH;
  float row = min(min(deviation, 1.0) + log2(max(deviation, 1.0)), COLOR_TABLE_BLURS - 1.0);
  // The sampler would wrap it too, but some filter with too few bits for a position that is far from 0.
  vec2 entry = vec2(fract(position), (row + 0.5) / (2.0 * COLOR_TABLE_BLURS));
  vec3 surface = procedural.surface;
#ifdef PROCEDURAL_FINISHES
  surface *= textureLod(proceduralTable, entry + vec2(0.0, 0.5), 0.0).xyz;
#endif
  return Finish(textureLod(proceduralTable, entry, 0.0), surface, slope);
}

Finish patternAt(TexturePoint pixel) {
  bool isLinear = procedural.pattern < SOLID_PATTERNS.cylinder;
  float alpha = 0.5 * procedural.noiseAmplitude;
  float beta = procedural.patternAmplitude;
  Turbulence x = turbulenceAt(pixel, 0.0);
#ifdef PROCEDURAL_TRIPLE
  vec4 y = turbulenceAt(pixel, 1.0).sum;
  vec4 z = turbulenceAt(pixel, 2.0).sum;
#else
  vec4 y = x.sum;
  vec4 z = x.sum;
#endif
#ifdef PROCEDURAL_PROFILED
  Profile profile = profileAt(pixel.point, procedural.profile);
  vec3 blur = smoothstep(vec3(0.25), vec3(0.6), max(abs(pixel.alongX), abs(pixel.alongY)));
#else
  Profile profile = Profile(pixel.point, vec3(1.0));
  vec3 blur = vec3(0.0);
#endif
  vec3 shifted = alpha * (1.0 + vec3(x.sum.w, y.w, z.w)) + beta * mix(profile.value, vec3(0.5), blur);

  // The pattern, and its derivatives by the three shifted coordinates.
  vec3 weights = procedural.pattern == SOLID_PATTERNS.cylinder ? vec3(0.5, 0.5, 0.0) : vec3(1.0 / 3.0);
  vec4 value = isLinear ? vec4(1.0, 0.0, 0.0, shifted.x) : vec4(2.0 * weights * shifted, dot(weights * shifted, shifted));
  float gain = procedural.repeat * pow(max(abs(value.w), 1e-9), procedural.gamma - 1.0);
  vec3 rates = gain * procedural.gamma * value.xyz;

  vec3 gradient = alpha * (rates.x * x.sum.xyz + rates.y * y.xyz + rates.z * z.xyz) + beta * rates * profile.slope * (1.0 - blur);
  vec2 change = vec2(dot(gradient, pixel.alongX), dot(gradient, pixel.alongY));
#ifdef PROCEDURAL_SCREEN_GRADIENT
  vec3 noises = vec3(x.sum.w, y.w, z.w);
  change += alpha * vec2(dot(rates, dFdx(noises)), dot(rates, dFdy(noises)));
#endif
  vec3 smeared = beta * rates * blur;
  float variance = (dot(change, change) + dot(smeared, smeared)) / 12.0 + alpha * alpha * dot(rates, rates) * x.lost;
  return colormapAt(gain * value.w, variance, x.sum.xyz);
}
