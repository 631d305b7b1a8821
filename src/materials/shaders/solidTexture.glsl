// The model of core/material/solidTexture.ts, filtered over a pixel.

const float COLOR_TABLE_WIDTH = 1024.0;
const float COLOR_TABLE_BLURS = 11.0;

uniform sampler2D coatTable;

struct Profile {
  vec3 value;
  vec3 slope;
};

Profile profileAt(vec3 point, float kind) {
  vec3 part = fract(point);
  if (kind == 1.0) return Profile(part, vec3(1.0));
  if (kind == 2.0) return Profile(1.0 - abs(2.0 * part - 1.0), 2.0 * sign(0.5 - part));
  return Profile(0.5 - 0.5 * cos(6.2831853 * part), 3.1415927 * sin(6.2831853 * part));
}

// The colormap, blurred by a variance of the position.
Finish colormapAt(float position, float variance, vec3 slope) {
  float deviation = sqrt(variance) * COLOR_TABLE_WIDTH;
  float row = min(min(deviation, 1.0) + log2(max(deviation, 1.0)), COLOR_TABLE_BLURS - 1.0);
  vec2 entry = vec2(position, (row + 0.5) / (2.0 * COLOR_TABLE_BLURS));
  vec3 surface = coat[1].xyz;
#ifdef COAT_FINISHES
  surface *= textureLod(coatTable, entry + vec2(0.0, 0.5), 0.0).xyz;
#endif
  return Finish(textureLod(coatTable, entry, 0.0), surface, slope);
}

Finish patternAt(Spot spot) {
  float pattern = coat[4].x;
  float alpha = 0.5 * coat[4].z;
  float beta = coat[4].w;
  Turbulence x = turbulenceAt(spot, 0.0);
#ifdef COAT_TRIPLE
  vec4 y = turbulenceAt(spot, 1.0).sum;
  vec4 z = turbulenceAt(spot, 2.0).sum;
#else
  vec4 y = x.sum;
  vec4 z = x.sum;
#endif
#ifdef COAT_PROFILED
  Profile profile = profileAt(spot.point, coat[4].y);
  vec3 blur = smoothstep(vec3(0.25), vec3(0.6), max(abs(spot.alongX), abs(spot.alongY)));
#else
  Profile profile = Profile(spot.point, vec3(1.0));
  vec3 blur = vec3(0.0);
#endif
  vec3 shifted = alpha * (1.0 + vec3(x.sum.w, y.w, z.w)) + beta * mix(profile.value, vec3(0.5), blur);

  // The pattern, and its derivatives by the three shifted coordinates.
  vec3 weights = pattern == 2.0 ? vec3(0.5, 0.5, 0.0) : vec3(1.0 / 3.0);
  vec4 value = pattern < 2.0 ? vec4(1.0, 0.0, 0.0, shifted.x) : vec4(2.0 * weights * shifted, dot(weights * shifted, shifted));
  float gain = coat[5].x * pow(max(abs(value.w), 1e-9), coat[5].y - 1.0);
  vec3 rates = gain * coat[5].y * value.xyz;

  vec3 gradient = alpha * (rates.x * x.sum.xyz + rates.y * y.xyz + rates.z * z.xyz) + beta * rates * profile.slope * (1.0 - blur);
  vec2 change = vec2(dot(gradient, spot.alongX), dot(gradient, spot.alongY));
#if defined(COAT_LEAN) && defined(MESOSCAPE_COAT)
  vec3 noises = vec3(x.sum.w, y.w, z.w);
  change += alpha * vec2(dot(rates, dFdx(noises)), dot(rates, dFdy(noises)));
#endif
  vec3 smeared = beta * rates * blur;
  float variance = (dot(change, change) + dot(smeared, smeared)) / 12.0 + alpha * alpha * dot(rates, rates) * x.lost;
  return colormapAt(gain * value.w, variance, x.sum.xyz);
}
