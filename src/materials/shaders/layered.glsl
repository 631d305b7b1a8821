// Composites a piece of a medium that shares its depths with others that have been drawn already.

uniform highp sampler2D marchedColors;
uniform highp sampler2D marchedDepths;

// A ray's matter as four even stretches, and the piece of it that is drawn.
struct Layer {
  vec4 color;
  float start;
  float length;
  vec4 lights;
  vec4 opticalDepths;
  vec2 piece;
};

Layer layerAt(int index) {
  vec4 pixels = compositeLayers[4 * index];
  vec4 result = compositeLayers[4 * index + 1];
  vec4 range = compositeLayers[4 * index + 3];
  ivec2 texel = texelIn(compositeLayers[4 * index + 2]);
  vec2 inside = min(vViewPixel - pixels.xy, pixels.xy + pixels.zw - vViewPixel);
  vec4 color = vec4(0.0);
  vec4 depths = vec4(0.0);
  if (min(inside.x, inside.y) > 0.0) {
    // A layer whose rays are its result has no mapping of its own.
    color = result.x == 0.0 ? texelFetch(marchedColors, texel, 0) : texelFetch(resultColors, texelIn(result), 0);
    depths = texelFetch(marchedDepths, texel, 0);
  }
  // The nearest ray may have found nothing where its neighbours did, and then the matter is taken to be even.
  vec4 even = vec4(KNOTS, 1.0) - vec4(0.0, KNOTS);
  vec4 opticalDepths = -log(max(1.0 - color.a, 0.002)) * (depths.w == 0.0 ? even : unpackShares(depths.w));
  float span = max(endDepthOf(depths, range.xy) - depths.x, 1e-4 * (range.y - range.x));
  return Layer(color, depths.x, span, depths.w == 0.0 ? even : unpackShares(depths.z), max(opticalDepths, vec4(1e-3)), range.zw);
}

// The share of a layer's light, and its optical depth, before a depth.
vec2 sumsBefore(Layer layer, float depth) {
  float share = (clamp(depth, layer.piece.x, layer.piece.y) - layer.start) / layer.length;
  vec4 passed = layer.opticalDepths * clamp((share - vec4(0.0, KNOTS)) / (vec4(KNOTS, 1.0) - vec4(0.0, KNOTS)), 0.0, 1.0);
  return vec2(dot(layer.lights, (1.0 - exp(-passed)) / (1.0 - exp(-layer.opticalDepths))), dot(passed, vec4(1.0)));
}

// The same for the piece alone, as if nothing were in front of it: the share of the light, and the transmittance.
vec2 pieceBefore(Layer layer, vec2 skipped, float depth) {
  vec2 sums = sumsBefore(layer, depth) - skipped;
  return vec2(sums.x * exp(skipped.y), exp(-sums.y));
}

// Blending will dim all that is drawn by this piece's opacity. That is wrong for the other layers' light in front of its
// matter, so that light is put back; and its own light is dimmed by their matter in front.
vec4 layeredColor() {
  Layer own = layerAt(0);
  vec2 ownSkipped = sumsBefore(own, own.piece.x);
  vec2 whole = pieceBefore(own, ownSkipped, own.piece.y);
  float unhidden = 1.0;
  vec3 restored = vec3(0.0);
  for (int index = 1; index <= int(compositeClip.z) && own.color.a > 0.0; index++) {
    Layer other = layerAt(index);
    vec2 skipped = sumsBefore(other, other.piece.x);
    // The depth that the last part ended at, and the piece's light and transmittance there.
    vec3 last = vec3(max(own.start, own.piece.x), 0.0, 1.0);
    vec2 sums = vec2(0.0);
    bool isMixed = other.color.a > 0.0 && max(other.start, other.piece.x) < min(own.start + own.length, own.piece.y);
    for (float part = 1.0; part <= 8.0 && isMixed; part += 1.0) {
      float depth = mix(max(own.start, own.piece.x), min(own.start + own.length, own.piece.y), part * part / 64.0);
      vec3 next = vec3(depth, pieceBefore(own, ownSkipped, depth));
      vec2 before = pieceBefore(other, skipped, mix(last.x, depth, centroidOf(log(last.z / next.z))));
      sums += vec2((next.y - last.y) * before.y, (last.z - next.z) * before.x);
      last = next;
    }
    unhidden *= last.y > 1e-6 ? sums.x / last.y : 1.0;
    restored += sums.y * other.color.rgb;
  }
  writeDepth(max(compositeLayers[3].x, own.piece.x));
  return vec4(whole.x * unhidden * own.color.rgb + restored, 1.0 - whole.y) * step(1e-6, own.color.a);
}
