// The model of core/material/spectrum.ts, filtered over a pixel.

const int FIRST_NOISE = 16;
const int FIRST_WAVE = 80;
const float PALETTE_WIDTH = 256.0;
const float PALETTE_REACH = 3.5;

uniform sampler2D coatTable;

vec3 paletteAt(float channel, float row) {
  float share = clamp(0.5 + channel / (2.0 * PALETTE_REACH), 0.0, 1.0);
  return textureLod(coatTable, vec2((share * (PALETTE_WIDTH - 1.0) + 0.5) / PALETTE_WIDTH, (row + 0.5) / 3.0), 0.0).rgb;
}

Finish patternAt(Spot spot) {
  vec3 point = spot.point - coat[0].xyz;
  vec3 channels = vec3(0.0);
  vec3 slope = vec3(0.0);
  // The variance that the first channel has lost to filtering.
  float lost = 0.0;
  for (int i = 0; i < int(coat[4].x); i++) {
    vec4 axes = coat[FIRST_NOISE + 2 * i];
    vec4 weights = coat[FIRST_NOISE + 2 * i + 1];
    mat3 turn = mat3(vec3(axes.xz, 0.0), vec3(axes.yw, 0.0), vec3(0.0, 0.0, weights.w));
    // A fit holds noise as fine as its example's pixels, so at that scale all of it is kept.
    float kept = keptAt(coat[4].z * max(length(turn * spot.alongX), length(turn * spot.alongY)));
    lost += weights.x * weights.x * (1.0 - kept * kept) * coat[4].w;
    if (kept == 0.0) continue;
    vec4 noise = kept * coatNoise(turn * point + vec3(7.31 * float(i), 0.0, 3.77 * float(i) + 0.4), spot.seed + float(i & 15));
    channels += noise.w * weights.xyz;
    slope += weights.x * (noise.xyz * turn);
  }
  for (int i = 0; i < int(coat[4].y); i++) {
    vec4 wave = coat[FIRST_WAVE + 2 * i];
    vec3 weights = coat[FIRST_WAVE + 2 * i + 1].xyz;
    float kept = keptAt(0.5 * max(abs(dot(wave.xy, spot.alongX.xy)), abs(dot(wave.xy, spot.alongY.xy))));
    float angle = 6.2831853 * fract(dot(wave.xy, point.xy) + wave.z);
    lost += 0.5 * weights.x * weights.x * (1.0 - kept * kept);
    channels += kept * cos(angle) * weights;
    slope -= 6.2831853 * kept * sin(angle) * weights.x * vec3(wave.xy, 0.0);
  }
  // Three-point Gauss-Hermite quadrature gives the palette's mean over what was lost.
  float reach = sqrt(3.0 * lost);
  vec3 color = (4.0 * paletteAt(channels.x, 0.0) + paletteAt(channels.x - reach, 0.0) + paletteAt(channels.x + reach, 0.0)) / 6.0;
  color += channels.y * paletteAt(channels.x, 1.0) + channels.z * paletteAt(channels.x, 2.0);
  return Finish(vec4(clamp(color, vec3(0.0), vec3(1.0)), 1.0), coat[1].xyz, slope);
}
