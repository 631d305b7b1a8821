// Brings one medium's tile of the march targets to the screen. CompositePlugin declares the uniforms.

varying vec2 vViewPixel;
uniform highp sampler2D marchedColors;
uniform highp sampler2D marchedDepths;
uniform highp sampler2D sceneDepth;

struct Marched {
  vec4 color;
  float depth;
};

Marched marchedAt(vec2 texel) {
  ivec2 at = ivec2(compositeTile.xy + texel);
  return Marched(texelFetch(marchedColors, at, 0), texelFetch(marchedDepths, at, 0).x);
}

// Where the scene ends this pixel's ray, as a share of the medium's range of depths.
float endShare(float depth) {
  return clamp((depth - compositeRange.x) / (compositeRange.y - compositeRange.x), 0.0, 1.0);
}

// Bilinear, but favouring the rays that ended where this pixel's does, so that the scene's edges stay sharp.
Marched upsample(vec2 texel) {
  float stored = texelFetch(sceneDepth, ivec2(vViewPixel), 0).x * compositeRange.z;
  float end = stored == 0.0 ? 1.0 : endShare(stored);
  vec2 base = floor(texel - 0.5);
  Marched sum = Marched(vec4(0.0), 0.0);
  float total = 0.0;
  for (int i = 0; i < 4; i++) {
    vec2 tap = base + vec2(i & 1, i >> 1);
    vec2 near = 1.001 - abs(tap + 0.5 - texel);
    ivec2 at = ivec2(compositeTile.xy + clamp(tap, vec2(0.0), compositeTile.zw - 1.0));
    vec2 depths = texelFetch(marchedDepths, at, 0).xy;
    float mismatch = 0.03 + abs(endShare(depths.y) - end);
    float weight = near.x * near.y / (mismatch * mismatch * mismatch);
    vec4 color = weight * texelFetch(marchedColors, at, 0);
    sum.color += color;
    sum.depth += color.a * depths.x;
    total += weight;
  }
  float depth = sum.depth / max(sum.color.a, 1e-20);
  return Marched(sum.color / total, stored == 0.0 ? depth : min(depth, stored * 0.9995));
}

vec4 composite() {
  vec2 texel = (vViewPixel - compositeRect.xy) * compositeTile.zw / compositeRect.zw;
  Marched marched;
  if (compositeTile.zw == compositeRect.zw) marched = marchedAt(texel);
  else marched = upsample(texel);
  if (marched.color.a < 0.0005) discard;
  vec2 projected = compositeDepth.xz * marched.depth + compositeDepth.yw;
  gl_FragDepth = clamp(projected.x / projected.y, 0.0, 1.0);
  return vec4(marched.color.rgb / marched.color.a, marched.color.a);
}
