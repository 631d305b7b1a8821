// Composites a piece of a medium that shares its depths with others that have been drawn already.

var marchedColors: texture_2d<f32>;
var marchedDepths: texture_2d<f32>;

// A ray's matter as four even stretches, and the piece of it that is drawn.
struct Layer {
  color: vec4f,
  start: f32,
  length: f32,
  lights: vec4f,
  opticalDepths: vec4f,
  piece: vec2f,
}

fn layerAt(index: i32) -> Layer {
  let pixels = uniforms.compositeLayers[4 * index];
  let result = uniforms.compositeLayers[4 * index + 1];
  let range = uniforms.compositeLayers[4 * index + 3];
  let texel = texelIn(uniforms.compositeLayers[4 * index + 2]);
  let inside = min(fragmentInputs.vViewPixel - pixels.xy, pixels.xy + pixels.zw - fragmentInputs.vViewPixel);
  var color = vec4f(0.0);
  var depths = vec4f(0.0);
  if (min(inside.x, inside.y) > 0.0) {
    // A layer whose rays are its result has no mapping of its own.
    color = select(textureLoad(resultColors, texelIn(result), 0), textureLoad(marchedColors, texel, 0), result.x == 0.0);
    depths = textureLoad(marchedDepths, texel, 0);
  }
  // The nearest ray may have found nothing where its neighbours did, and then the matter is taken to be even.
  let even = vec4f(KNOTS, 1.0) - vec4f(0.0, KNOTS);
  let opticalDepths = -log(max(1.0 - color.a, 0.002)) * select(unpackShares(depths.w), even, depths.w == 0.0);
  let span = max(endDepthOf(depths, range.xy) - depths.x, 1e-4 * (range.y - range.x));
  return Layer(color, depths.x, span, select(unpackShares(depths.z), even, depths.w == 0.0), max(opticalDepths, vec4f(1e-3)), range.zw);
}

// The share of a layer's light, and its optical depth, before a depth.
fn sumsBefore(layer: Layer, depth: f32) -> vec2f {
  let share = (clamp(depth, layer.piece.x, layer.piece.y) - layer.start) / layer.length;
  let passed = layer.opticalDepths * clamp((share - vec4f(0.0, KNOTS)) / (vec4f(KNOTS, 1.0) - vec4f(0.0, KNOTS)), vec4f(0.0), vec4f(1.0));
  return vec2f(dot(layer.lights, (1.0 - exp(-passed)) / (1.0 - exp(-layer.opticalDepths))), dot(passed, vec4f(1.0)));
}

// The same for the piece alone, as if nothing were in front of it: the share of the light, and the transmittance.
fn pieceBefore(layer: Layer, skipped: vec2f, depth: f32) -> vec2f {
  let sums = sumsBefore(layer, depth) - skipped;
  return vec2f(sums.x * exp(skipped.y), exp(-sums.y));
}

// Blending will dim all that is drawn by this piece's opacity. That is wrong for the other layers' light in front of its
// matter, so that light is put back; and its own light is dimmed by their matter in front.
fn layeredColor() -> vec4f {
  let own = layerAt(0);
  let ownSkipped = sumsBefore(own, own.piece.x);
  let whole = pieceBefore(own, ownSkipped, own.piece.y);
  var unhidden = 1.0;
  var restored = vec3f(0.0);
  for (var index = 1; index <= i32(uniforms.compositeClip.z) && own.color.a > 0.0; index++) {
    let other = layerAt(index);
    let skipped = sumsBefore(other, other.piece.x);
    // The depth that the last part ended at, and the piece's light and transmittance there.
    var last = vec3f(max(own.start, own.piece.x), 0.0, 1.0);
    var sums = vec2f(0.0);
    let isMixed = other.color.a > 0.0 && max(other.start, other.piece.x) < min(own.start + own.length, own.piece.y);
    for (var part = 1.0; part <= 8.0 && isMixed; part += 1.0) {
      let depth = mix(max(own.start, own.piece.x), min(own.start + own.length, own.piece.y), part * part / 64.0);
      let next = vec3f(depth, pieceBefore(own, ownSkipped, depth));
      let before = pieceBefore(other, skipped, mix(last.x, depth, centroidOf(log(last.z / next.z))));
      sums += vec2f((next.y - last.y) * before.y, (last.z - next.z) * before.x);
      last = next;
    }
    unhidden *= select(1.0, sums.x / last.y, last.y > 1e-6);
    restored += sums.y * other.color.rgb;
  }
  writeDepth(max(uniforms.compositeLayers[3].x, own.piece.x));
  return vec4f(whole.x * unhidden * own.color.rgb + restored, 1.0 - whole.y) * step(1e-6, own.color.a);
}
