// Brings a medium's pixels to the screen.
// Uniforms of CompositePlugin: compositeRect, compositeClip, compositeDepth, compositeFade and compositeLayers

varying vViewPixel: vec2f;
var resultColors: texture_2d<f32>;
var resultDepths: texture_2d<f32>;

// Each layer has four vectors in `compositeLayers`: its pixels; the scale and offset to its result's texels; the same to
// its rays' texels; the nearest and farthest depth of its medium, and of the piece of it that the layer is.
fn texelIn(mapping: vec4f) -> vec2i {
  return vec2i(fragmentInputs.vViewPixel * mapping.xy + mapping.zw);
}

var<private> compositeViewZ = 0.0;
var<private> compositeFragDepth = 0.0;

// `compositeDepth` projects a depth; or its z and w are 0, and x is the scale of a logarithmic depth buffer.
fn writeDepth(depth: f32) {
  let projected = uniforms.compositeDepth.xz * depth + uniforms.compositeDepth.yw;
  compositeViewZ = uniforms.compositeClip.w * depth;
  compositeFragDepth = saturate(select(projected.x / projected.y, uniforms.compositeDepth.x * log2(1.0 + depth), projected.y == 0.0));
  fragmentOutputs.fragDepth = compositeFragDepth;
}

// Premultiplied.
fn ownColor() -> vec4f {
  writeDepth(abs(textureLoad(resultDepths, texelIn(uniforms.compositeLayers[1]), 0).x));
  return textureLoad(resultColors, texelIn(uniforms.compositeLayers[1]), 0);
}

// Babylon tone-maps a straight colour. Light can outshine its opacity, so it is divided by whichever is greater.
var<private> compositeScale = 1.0;
var<private> compositeAlpha = 1.0;

fn straightColor(whole: vec4f) -> vec4f {
  let color = whole * uniforms.compositeFade.x;
  compositeAlpha = color.a;
  compositeScale = clamp(max(max(color.r, color.g), color.b), color.a, 1.0);
  if (compositeScale < 0.0005) { discard; }
  return vec4f(color.rgb / compositeScale, 1.0);
}

// It fades by leaving pixels out, which needs no sorting.
fn opaqueColor(color: vec4f) -> vec4f {
  if (color.a < 0.5 || fract(dot(floor(fragmentInputs.vViewPixel), vec2f(0.7548777, 0.5698403))) >= uniforms.compositeFade.x) { discard; }
  return color / color.a;
}

// Undoes the quad's own visibility, and premultiplies again unless Babylon is going to do that.
fn blendable(color: vec4f) -> vec4f {
#ifdef ORDER_INDEPENDENT_TRANSPARENCY
  return vec4f(color.rgb * compositeScale / (color.a * max(compositeAlpha, 0.001)), max(compositeAlpha, 0.001));
#else
  return vec4f(color.rgb * compositeScale / color.a, compositeAlpha);
#endif
}
