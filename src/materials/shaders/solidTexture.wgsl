// The model of core/material/solidTexture.ts, filtered over a pixel.

const COLOR_TABLE_WIDTH = 1024.0;
const COLOR_TABLE_BLURS = 11.0;

var coatTableSampler: sampler;
var coatTable: texture_2d<f32>;

struct Profile {
  value: vec3f,
  slope: vec3f,
}

fn profileAt(point: vec3f, kind: f32) -> Profile {
  let part = fract(point);
  if (kind == 1.0) { return Profile(part, vec3f(1.0)); }
  if (kind == 2.0) { return Profile(1.0 - abs(2.0 * part - 1.0), 2.0 * sign(0.5 - part)); }
  return Profile(0.5 - 0.5 * cos(6.2831853 * part), 3.1415927 * sin(6.2831853 * part));
}

// The colormap, blurred by a variance of the position.
fn colormapAt(position: f32, variance: f32, slope: vec3f) -> Finish {
  let deviation = sqrt(variance) * COLOR_TABLE_WIDTH;
  let row = min(min(deviation, 1.0) + log2(max(deviation, 1.0)), COLOR_TABLE_BLURS - 1.0);
  let entry = vec2f(position, (row + 0.5) / (2.0 * COLOR_TABLE_BLURS));
  var surface = uniforms.coat[1].xyz;
#ifdef COAT_FINISHES
  surface *= textureSampleLevel(coatTable, coatTableSampler, entry + vec2f(0.0, 0.5), 0.0).xyz;
#endif
  return Finish(textureSampleLevel(coatTable, coatTableSampler, entry, 0.0), surface, slope);
}

fn patternAt(spot: Spot) -> Finish {
  let pattern = uniforms.coat[4].x;
  let alpha = 0.5 * uniforms.coat[4].z;
  let beta = uniforms.coat[4].w;
  let x = turbulenceAt(spot, 0.0);
#ifdef COAT_TRIPLE
  let y = turbulenceAt(spot, 1.0).sum;
  let z = turbulenceAt(spot, 2.0).sum;
#else
  let y = x.sum;
  let z = x.sum;
#endif
#ifdef COAT_PROFILED
  let profile = profileAt(spot.point, uniforms.coat[4].y);
  let blur = smoothstep(vec3f(0.25), vec3f(0.6), max(abs(spot.alongX), abs(spot.alongY)));
#else
  let profile = Profile(spot.point, vec3f(1.0));
  let blur = vec3f(0.0);
#endif
  let shifted = alpha * (1.0 + vec3f(x.sum.w, y.w, z.w)) + beta * mix(profile.value, vec3f(0.5), blur);

  // The pattern, and its derivatives by the three shifted coordinates.
  let weights = select(vec3f(1.0 / 3.0), vec3f(0.5, 0.5, 0.0), pattern == 2.0);
  let value = select(vec4f(2.0 * weights * shifted, dot(weights * shifted, shifted)), vec4f(1.0, 0.0, 0.0, shifted.x), pattern < 2.0);
  let gain = uniforms.coat[5].x * pow(max(abs(value.w), 1e-9), uniforms.coat[5].y - 1.0);
  let rates = gain * uniforms.coat[5].y * value.xyz;

  let gradient = alpha * (rates.x * x.sum.xyz + rates.y * y.xyz + rates.z * z.xyz) + beta * rates * profile.slope * (1.0 - blur);
  var change = vec2f(dot(gradient, spot.alongX), dot(gradient, spot.alongY));
#if defined(COAT_LEAN) && defined(MESOSCAPE_COAT)
  let noises = vec3f(x.sum.w, y.w, z.w);
  change += alpha * vec2f(dot(rates, dpdx(noises)), dot(rates, dpdy(noises)));
#endif
  let smeared = beta * rates * blur;
  let variance = (dot(change, change) + dot(smeared, smeared)) / 12.0 + alpha * alpha * dot(rates, rates) * x.lost;
  return colormapAt(gain * value.w, variance, x.sum.xyz);
}
