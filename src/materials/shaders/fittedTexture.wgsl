// The model of core/material/spectrum.ts, filtered over a pixel.

const FIRST_NOISE = 16;
const FIRST_WAVE = 80;
const PALETTE_WIDTH = 256.0;
const PALETTE_REACH = 3.5;

var coatTableSampler: sampler;
var coatTable: texture_2d<f32>;

fn paletteAt(channel: f32, row: f32) -> vec3f {
  let share = clamp(0.5 + channel / (2.0 * PALETTE_REACH), 0.0, 1.0);
  return textureSampleLevel(coatTable, coatTableSampler, vec2f((share * (PALETTE_WIDTH - 1.0) + 0.5) / PALETTE_WIDTH, (row + 0.5) / 3.0), 0.0).rgb;
}

fn patternAt(spot: Spot) -> Finish {
  let point = spot.point - uniforms.coat[0].xyz;
  var channels = vec3f(0.0);
  var slope = vec3f(0.0);
  // The variance that the first channel has lost to filtering.
  var lost = 0.0;
  for (var i = 0; i < i32(uniforms.coat[4].x); i++) {
    let axes = uniforms.coat[FIRST_NOISE + 2 * i];
    let weights = uniforms.coat[FIRST_NOISE + 2 * i + 1];
    let turn = mat3x3f(vec3f(axes.xz, 0.0), vec3f(axes.yw, 0.0), vec3f(0.0, 0.0, weights.w));
    // A fit holds noise as fine as its example's pixels, so at that scale all of it is kept.
    let kept = keptAt(uniforms.coat[4].z * max(length(turn * spot.alongX), length(turn * spot.alongY)));
    lost += weights.x * weights.x * (1.0 - kept * kept) * uniforms.coat[4].w;
    if (kept == 0.0) { continue; }
    let noise = kept * coatNoise(turn * point + vec3f(7.31 * f32(i), 0.0, 3.77 * f32(i) + 0.4), spot.seed + f32(i & 15));
    channels += noise.w * weights.xyz;
    slope += weights.x * (noise.xyz * turn);
  }
  for (var i = 0; i < i32(uniforms.coat[4].y); i++) {
    let wave = uniforms.coat[FIRST_WAVE + 2 * i];
    let weights = uniforms.coat[FIRST_WAVE + 2 * i + 1].xyz;
    let kept = keptAt(0.5 * max(abs(dot(wave.xy, spot.alongX.xy)), abs(dot(wave.xy, spot.alongY.xy))));
    let angle = 6.2831853 * fract(dot(wave.xy, point.xy) + wave.z);
    lost += 0.5 * weights.x * weights.x * (1.0 - kept * kept);
    channels += kept * cos(angle) * weights;
    slope -= 6.2831853 * kept * sin(angle) * weights.x * vec3f(wave.xy, 0.0);
  }
  // Three-point Gauss-Hermite quadrature gives the palette's mean over what was lost.
  let reach = sqrt(3.0 * lost);
  var color = (4.0 * paletteAt(channels.x, 0.0) + paletteAt(channels.x - reach, 0.0) + paletteAt(channels.x + reach, 0.0)) / 6.0;
  color += channels.y * paletteAt(channels.x, 1.0) + channels.z * paletteAt(channels.x, 2.0);
  return Finish(vec4f(clamp(color, vec3f(0.0), vec3f(1.0)), 1.0), uniforms.coat[1].xyz, slope);
}
