// The model of core/material/solidTexture.ts, filtered over a pixel.

#include "turbulence.glsl"
#import { Pattern } from "uniforms.ts"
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

// Where to read the colour table, for its mean over the normal distribution of positions that a pixel covers. `x`, `y` and
// `z` are the turbulences that shift each axis.
vec2 colorEntryOf(Pattern pattern, TexturePoint pixel, Turbulence x, vec4 y, vec4 z) {
  bool isLinear = pattern.pattern < SOLID_PATTERNS.cylinder;
  float alpha = 0.5 * pattern.noiseAmplitude;
  float beta = pattern.patternAmplitude;
  Profile profile = Profile(pixel.point, vec3(1.0));
  vec3 blur = vec3(0.0);
#ifdef PROCEDURAL_PROFILED
  if (pattern.profile != PROFILES.linear) {
    profile = profileAt(pixel.point, pattern.profile);
    blur = smoothstep(vec3(0.25), vec3(0.6), max(abs(pixel.alongX), abs(pixel.alongY)));
  }
#endif
  vec3 shifted = alpha * (1.0 + vec3(x.sum.w, y.w, z.w)) + beta * mix(profile.value, vec3(0.5), blur);

  // The pattern, and its derivatives by the three shifted coordinates.
  vec3 weights = pattern.pattern == SOLID_PATTERNS.cylinder ? vec3(0.5, 0.5, 0.0) : vec3(1.0 / 3.0);
  vec4 value = isLinear ? vec4(1.0, 0.0, 0.0, shifted.x) : vec4(2.0 * weights * shifted, dot(weights * shifted, shifted));
  float gain = pattern.repeat * pow(max(abs(value.w), 1e-9), pattern.gamma - 1.0);
  vec3 rates = gain * pattern.gamma * value.xyz;

  vec3 gradient = alpha * (rates.x * x.sum.xyz + rates.y * y.xyz + rates.z * z.xyz) + beta * rates * profile.slope * (1.0 - blur);
  vec2 change = vec2(dot(gradient, pixel.alongX), dot(gradient, pixel.alongY));
#ifdef PROCEDURAL_SCREEN_GRADIENT
  vec3 noises = vec3(x.sum.w, y.w, z.w);
  change += alpha * vec2(dot(rates, dFdx(noises)), dot(rates, dFdy(noises)));
#endif
  vec3 smeared = beta * rates * blur;
  float variance = (dot(change, change) + dot(smeared, smeared)) / 12.0 + alpha * alpha * dot(rates, rates) * x.lost;
  float deviation = sqrt(variance) * COLOR_TABLE_WIDTH;
  float row = min(min(deviation, 1.0) + log2(max(deviation, 1.0)), COLOR_TABLE_BLURS - 1.0);
  // The sampler would wrap it too, but some filter with too few bits for a position that is far from 0.
  return vec2(fract(gain * value.w), (row + 0.5) / (2.0 * COLOR_TABLE_BLURS));
}
