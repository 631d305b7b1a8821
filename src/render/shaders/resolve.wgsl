// Makes a pixel for each of a medium's pixels from fewer rays and from the last frame.

// Rays that differ by more than this from what was kept for their pixel show that something has changed.
const CHANGED = 0.03;

var marchedColors: texture_2d<f32>;
var marchedDepths: texture_2d<f32>;
var historyColorsSampler: sampler;
var historyColors: texture_2d<f32>;
// The depth, which is negative where the pixel has had a ray of its own since the view stood still.
var historyDepths: texture_2d<f32>;
// A scale and an offset: ray (i, j) is at (i, j).
uniform rayFromPixel: vec4f;
// The first ray's texel, and the last ray.
uniform rayTexels: vec4f;
// To the history's texels; then the first and the last of those that are this medium's.
uniform historyFromEye: mat4x4f;
uniform historyTexels: vec4f;
uniform historyTexelSize: vec2f;
// How much of the history may be kept; 1 if the view stands still; and how far into the matter it seems to lie.
uniform memory: vec3f;

struct Fresh {
  color: vec4f,
  // The standard deviation of the rays' colours.
  spread: vec4f,
  start: f32,
  end: f32,
}

// Bilinear, but favouring the rays that ended where this pixel's would, so that the scene's edges stay sharp.
fn upsample(place: vec2f, limit: f32) -> Fresh {
  var sum = Fresh(vec4f(0.0), vec4f(0.0), 0.0, 0.0);
  var total = 0.0;
  let tolerance = 0.03 * min(uniforms.tileDepths.y - uniforms.tileDepths.x, abs(limit) + 1e-3);
  for (var i = 0; i < 4; i++) {
    let tap = floor(place) + vec2f(vec2i(i & 1, i >> 1u));
    let near = 1.001 - abs(tap - place);
    let texel = vec2i(uniforms.rayTexels.xy + clamp(tap, vec2f(0.0), uniforms.rayTexels.zw));
    let depths = textureLoad(marchedDepths, texel, 0);
    let color = textureLoad(marchedColors, texel, 0);
    let end = endDepthOf(depths, uniforms.tileDepths);
    let likeness = 1.0 / (1.0 + max(end - limit, select(0.0, limit - end, depths.y < 0.0)) / tolerance);
    let weight = near.x * near.y * likeness * likeness * likeness;
    sum.color += weight * color;
    sum.start += weight * (color.a + 1e-6) * depths.x;
    sum.end += weight * (color.a + 1e-6) * end;
    sum.spread += weight * color * color;
    total += weight;
  }
  let mass = sum.color.a + 1e-6 * total;
  let mean = sum.color / total;
  return Fresh(mean, sqrt(max(sum.spread / total - mean * mean, vec4f(0.0))), sum.start / mass, sum.end / mass);
}

fn historyTexelOf(pixel: vec2f, depth: f32) -> vec2f {
  let place = uniforms.historyFromEye * vec4f(originAt(pixel) + depth * slopeAt(pixel), 1.0);
  return select(vec2f(-1.0), place.xy / place.w, place.w > 0.0);
}

fn isInHistory(texel: vec2f) -> bool {
  return min(texel.x - uniforms.historyTexels.x, texel.y - uniforms.historyTexels.y) > -0.01 && max(texel.x - uniforms.historyTexels.z, texel.y - uniforms.historyTexels.w) < 0.01;
}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let pixel = pixelAt(fragmentInputs.position.xy);
  let place = pixel * uniforms.rayFromPixel.xy + uniforms.rayFromPixel.zw;
  let fresh = upsample(place, clamp(sceneDepthAt(pixel), uniforms.tileDepths.x, uniforms.tileDepths.y));
  let nearest = clamp(round(place), vec2f(0.0), uniforms.rayTexels.zw);
  let toNearest = (nearest - place) / uniforms.rayFromPixel.xy;

  var before = historyTexelOf(pixel, mix(fresh.start, fresh.end, uniforms.memory.z));
  if (uniforms.memory.y == 1.0) { before = floor(before) + 0.5; }
  let past = textureSampleLevel(historyColors, historyColorsSampler, before * uniforms.historyTexelSize, 0.0);
  let kept = select(0.0, uniforms.memory.x * (1.0 - 0.85 * exp(-1.5 * dot(toNearest, toNearest))), isInHistory(before));
  // Variance clipping (Marco Salvi, 2016). The least and the greatest of the rays would show their cells as blocks.
  var color = mix(fresh.color, clamp(past, fresh.color - fresh.spread, fresh.color + fresh.spread), kept);
  var depth = fresh.start;

  if (uniforms.memory.y == 1.0) {
    let own = textureLoad(marchedColors, vec2i(uniforms.rayTexels.xy + nearest), 0);
    let witness = vec2i(clamp(before + round(toNearest), uniforms.historyTexels.xy, uniforms.historyTexels.zw));
    let change = abs(textureLoad(historyColors, witness, 0) - own);
    let hasChanged = textureLoad(historyDepths, witness, 0).x < 0.0 && max(max(change.r, change.g), max(change.b, change.a)) > CHANGED;
    let pastDepth = textureLoad(historyDepths, vec2i(before), 0).x;
    if (dot(toNearest, toNearest) < 0.01) {
      color = own;
      depth = -max(textureLoad(marchedDepths, vec2i(uniforms.rayTexels.xy + nearest), 0).x, 1e-9);
    } else if (pastDepth < 0.0 && !hasChanged) {
      color = past;
      depth = pastDepth;
    }
  }
  fragmentOutputs.fragData0 = color;
  fragmentOutputs.fragData1 = vec4f(depth);
}
