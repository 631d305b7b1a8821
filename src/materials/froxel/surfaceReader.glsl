#include "../../babylon/shaders/material.glsl"
#include "fogReader.glsl"

// `color` is as it will be displayed, so the fog's light gets the same colour space and tone mapping as in the composite.
vec4 seenThroughFog(vec4 color, vec3 place) {
  vec4 fog = fogInFrontOf(place);
  float scale = clamp(max(max(fog.r, fog.g), fog.b), max(1.0 - fog.a, 1e-4), 1.0);
  vec3 straight = fog.rgb / scale;
#if defined(IMAGEPROCESSINGPOSTPROCESS)
  straight = toLinearSpace(straight);
#elif defined(IMAGEPROCESSING)
  straight = applyImageProcessing(vec4(toLinearSpace(straight), 1.0)).rgb;
#endif
  return vec4(fog.a * color.rgb + dot(reader.lightShares, vec2(1.0, color.a)) * scale * straight, color.a);
}
