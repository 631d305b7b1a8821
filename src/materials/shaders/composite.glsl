// Brings a medium's pixels to the screen.
// Uniforms of CompositePlugin: compositeRect, compositeClip, compositeDepth, compositeFade and compositeLayers

varying vec2 vViewPixel;
uniform highp sampler2D resultColors;
uniform highp sampler2D resultDepths;

// Each layer has four vectors in `compositeLayers`: its pixels; the scale and offset to its result's texels; the same to
// its rays' texels; the nearest and farthest depth of its medium, and of the piece of it that the layer is.
ivec2 texelIn(vec4 mapping) {
  return ivec2(vViewPixel * mapping.xy + mapping.zw);
}

float compositeViewZ = 0.0;
float compositeFragDepth = 0.0;

// `compositeDepth` projects a depth; or its z and w are 0, and x is the scale of a logarithmic depth buffer.
void writeDepth(float depth) {
  vec2 projected = compositeDepth.xz * depth + compositeDepth.yw;
  compositeViewZ = compositeClip.w * depth;
  compositeFragDepth = clamp(projected.y == 0.0 ? compositeDepth.x * log2(1.0 + depth) : projected.x / projected.y, 0.0, 1.0);
  gl_FragDepth = compositeFragDepth;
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
  color *= compositeFade.x;
  compositeAlpha = color.a;
  compositeScale = clamp(max(max(color.r, color.g), color.b), color.a, 1.0);
  if (compositeScale < 0.0005) discard;
  return vec4(color.rgb / compositeScale, 1.0);
}

// It fades by leaving pixels out, which needs no sorting.
vec4 opaqueColor(vec4 color) {
  if (color.a < 0.5 || fract(dot(floor(vViewPixel), vec2(0.7548777, 0.5698403))) >= compositeFade.x) discard;
  return color / color.a;
}

// Undoes the quad's own visibility, and premultiplies again unless Babylon is going to do that.
vec4 blendable(vec4 color) {
#ifdef ORDER_INDEPENDENT_TRANSPARENCY
  return vec4(color.rgb * compositeScale / (color.a * max(compositeAlpha, 0.001)), max(compositeAlpha, 0.001));
#else
  return vec4(color.rgb * compositeScale / color.a, compositeAlpha);
#endif
}
