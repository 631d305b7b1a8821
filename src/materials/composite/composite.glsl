// Brings a medium's pixels to the screen, through Babylon's StandardMaterial.

#include "result.glsl"
#ifdef COMPOSITE_MIXED
#include "anySource.glsl"
#endif
#ifdef COMPOSITE_INTERLEAVED
#include "interleave.glsl"
#endif
#ifdef COMPOSITE_FOG
#include "fog.glsl"
#endif

// Babylon tone-maps a straight colour. Light can outshine its opacity, so it is divided by whichever is greater.
float compositeScale = 1.0;
float compositeAlpha = 1.0;

vec4 straightColor(vec4 color) {
  color *= vSlice.x;
  compositeAlpha = color.a;
  compositeScale = clamp(max(max(color.r, color.g), color.b), color.a, 1.0);
  if (compositeScale < 0.0005) discard;
  return vec4(color.rgb / compositeScale, 1.0);
}

// An opaque medium fades by dithering, which needs no sorting.
vec4 opaqueColor(vec4 color, bool isCovered) {
  if (!isCovered || fract(dot(floor(vPixelAndTexel.xy), vec2(0.7548777, 0.5698403))) >= vSlice.x) discard;
  return color / color.a;
}

// A pixel of an opaque medium that is covered less than this is in its fringe, which is blended and writes no depth.
const float COVERED = 0.97;

vec4 coreOrFringeColor(vec4 color) {
  if (!composite.isFringe) return opaqueColor(color, color.a >= COVERED);
  if (color.a >= COVERED) discard;
  return straightColor(color);
}

#pragma hook
void beforeFog(inout vec4 color) {
#if defined(COMPOSITE_OPAQUE)
  color = coreOrFringeColor(resultColor());
#elif defined(COMPOSITE_MIXED)
  color = anySourceColor();
  color = opaqueColor(color, color.a >= 0.5);
#elif defined(COMPOSITE_INTERLEAVED)
  color = straightColor(interleavedColor());
#elif defined(COMPOSITE_FOG)
  color = straightColor(fogSliceColor());
#else
  color = straightColor(resultColor());
#endif
}

// Undoes the quad's own visibility, and premultiplies again unless Babylon is going to do that.
#pragma hook
void beforeFragColor(inout vec4 color, inout vec3 normalW, vec3 viewDirectionW) {
#ifdef ORDER_INDEPENDENT_TRANSPARENCY
  color = vec4(color.rgb * compositeScale / (color.a * max(compositeAlpha, 0.001)), max(compositeAlpha, 0.001));
#else
  color = vec4(color.rgb * compositeScale / color.a, compositeAlpha);
#endif
  // The quad's normals only name its corners, so the prepass gets one that faces the camera.
  normalW = viewDirectionW;
}

// In the rest, Babylon would use the quad's own position, which means nothing.

// The march has already clipped the rays.
#pragma hook
bool isClipped() {
  return false;
}

#pragma hook
float prepassViewZ() {
  return compositeViewZ;
}

#pragma hook
float prepassDepth() {
  return compositeFragDepth;
}

#pragma hook
float peeledDepth() {
  return compositeFragDepth;
}
