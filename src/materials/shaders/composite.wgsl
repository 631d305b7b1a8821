// Brings one medium's tile of the march targets to the screen. CompositePlugin declares the uniforms.

varying vViewPixel: vec2f;
var marchedColors: texture_2d<f32>;
var marchedDepths: texture_2d<f32>;
var sceneDepth: texture_2d<f32>;

struct Marched {
  color: vec4f,
  depth: f32,
}

fn marchedAt(texel: vec2f) -> Marched {
  let at = vec2i(uniforms.compositeTile.xy + texel);
  return Marched(textureLoad(marchedColors, at, 0), textureLoad(marchedDepths, at, 0).x);
}

// Where the scene ends this pixel's ray, as a share of the medium's range of depths.
fn endShare(depth: f32) -> f32 {
  let range = uniforms.compositeRange;
  return saturate((depth - range.x) / (range.y - range.x));
}

// Bilinear, but favouring the rays that ended where this pixel's does, so that the scene's edges stay sharp.
fn upsample(texel: vec2f) -> Marched {
  let tile = uniforms.compositeTile;
  let stored = textureLoad(sceneDepth, vec2i(fragmentInputs.vViewPixel), 0).x * uniforms.compositeRange.z;
  let end = select(endShare(stored), 1.0, stored == 0.0);
  let base = floor(texel - 0.5);
  var sum = Marched(vec4f(0.0), 0.0);
  var total = 0.0;
  for (var i = 0; i < 4; i++) {
    let tap = base + vec2f(vec2i(i & 1, i >> 1u));
    let near = 1.001 - abs(tap + 0.5 - texel);
    let at = vec2i(tile.xy + clamp(tap, vec2f(0.0), tile.zw - 1.0));
    let depths = textureLoad(marchedDepths, at, 0).xy;
    let mismatch = 0.03 + abs(endShare(depths.y) - end);
    let weight = near.x * near.y / (mismatch * mismatch * mismatch);
    let color = weight * textureLoad(marchedColors, at, 0);
    sum.color += color;
    sum.depth += color.a * depths.x;
    total += weight;
  }
  let depth = sum.depth / max(sum.color.a, 1e-20);
  return Marched(sum.color / total, select(min(depth, stored * 0.9995), depth, stored == 0.0));
}

fn composite() -> vec4f {
  let rect = uniforms.compositeRect;
  let size = uniforms.compositeTile.zw;
  let texel = (fragmentInputs.vViewPixel - rect.xy) * size / rect.zw;
  var marched: Marched;
  if (all(size == rect.zw)) { marched = marchedAt(texel); }
  else { marched = upsample(texel); }
  if (marched.color.a < 0.0005) { discard; }
  let projected = uniforms.compositeDepth.xz * marched.depth + uniforms.compositeDepth.yw;
  fragmentOutputs.fragDepth = saturate(projected.x / projected.y);
  return vec4f(marched.color.rgb / marched.color.a, marched.color.a);
}
