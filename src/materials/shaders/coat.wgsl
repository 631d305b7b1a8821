// What all procedural materials share. Each pattern's file defines `patternAt`, and coat.ts lays out the uniforms.
// Uniforms of the material or the medium: coat

// A pixel in texture space.
struct Spot {
  point: vec3f,
  alongX: vec3f,
  alongY: vec3f,
  seed: f32,
}

struct Finish {
  color: vec4f,
  // Roughness, metalness and emission.
  surface: vec3f,
  // The gradient of the relief.
  slope: vec3f,
}

// The share of a noise that is left at a size of the pixel in its features. What is finer would only shimmer.
fn keptAt(size: f32) -> f32 {
  return 1.0 - smoothstep(0.25, 0.6, size);
}

// The noise in w, and its gradient in xyz.
fn coatNoise(point: vec3f, seed: f32) -> vec4f {
#if defined(COAT_CELLS)
  let cell = cellAt(point, uniforms.coat[0].w, seed);
  let gap = max(length(cell.xyz), 1e-6);
  return select(vec4f(0.0, 0.0, 0.0, cell.w), vec4f(2.0 * cell.xyz / gap, 2.0 * gap - 1.0), uniforms.coat[5].z == 1.0);
#elif defined(COAT_MOVING)
  return simplexNoise4(point, uniforms.coat[0].w, seed);
#else
  return simplexNoise(point, seed);
#endif
}

struct Turbulence {
  // Its gradient and its value.
  sum: vec4f,
  // The variance of the octaves that have faded.
  lost: f32,
}

fn turbulenceAt(spot: Spot, component: f32) -> Turbulence {
  let point = spot.point - uniforms.coat[0].xyz;
  let size = length(max(abs(spot.alongX), abs(spot.alongY)) * uniforms.coat[2].xyz);
  var rise = 1.0;
  var weight = uniforms.coat[2].w;
  var all = Turbulence(vec4f(0.0), uniforms.coat[3].w);
  let frequencies = uniforms.coat[2].xyz;
  let factors = uniforms.coat[3].xyz;
  var octave = 0.0;
  loop {
    let kept = weight * keptAt(size * rise);
    let place = point * rise * frequencies + vec3f(0.37 * (octave + 1.0) + 19.0 * component, 0.0, 0.0);
#if defined(COAT_LEAN) && defined(MESOSCAPE_COAT)
    all.sum.w += kept * simplexValue(place, spot.seed + octave);
#else
    all.sum += kept * vec4f(rise * frequencies, 1.0) * coatNoise(place, spot.seed + octave);
#endif
    all.lost -= kept * kept;
    rise *= factors.y;
    weight *= factors.z;
    octave += 1.0;
    if (!(octave < factors.x && (size * rise < 0.6 || factors.y < 1.0))) { break; }
  }
  return Turbulence(all.sum, max(all.lost, 0.0) * uniforms.coat[5].w);
}
