// Brings a medium's pixels to the screen.
// Uniforms of CompositePlugin: compositeRect, compositeClip, compositeDepth and compositeLayers

varying vec2 vViewPixel;
uniform highp sampler2D resultColors;
uniform highp sampler2D resultDepths;

// Each layer has four vectors in `compositeLayers`: its pixels; the scale and offset to its result's texels; the same to
// its rays' texels; the nearest and farthest depth of its medium, and of the piece of it that the layer is.
ivec2 texelIn(vec4 mapping) {
  return ivec2(vViewPixel * mapping.xy + mapping.zw);
}

void writeDepth(float depth) {
  vec2 projected = compositeDepth.xz * depth + compositeDepth.yw;
  gl_FragDepth = clamp(projected.x / projected.y, 0.0, 1.0);
}

// Premultiplied.
vec4 ownColor() {
  writeDepth(abs(texelFetch(resultDepths, texelIn(compositeLayers[1]), 0).x));
  return texelFetch(resultColors, texelIn(compositeLayers[1]), 0);
}

// Babylon tone-maps a straight colour. Light can outshine its opacity, so it is divided by whichever is greater.
float compositeScale = 1.0;
float compositeAlpha = 1.0;

vec4 straightColor(vec4 color) {
  compositeAlpha = color.a;
  compositeScale = clamp(max(max(color.r, color.g), color.b), color.a, 1.0);
  if (compositeScale < 0.0005) discard;
  return vec4(color.rgb / compositeScale, 1.0);
}

vec4 opaqueColor(vec4 color) {
  if (color.a < 0.5) discard;
  return color / color.a;
}

vec4 premultiplied(vec4 color) {
  return vec4(color.rgb * compositeScale, compositeAlpha);
}
