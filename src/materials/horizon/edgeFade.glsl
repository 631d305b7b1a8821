// Fades terrain towards the edge of what is meshed.

#include "../../babylon/shaders/material.glsl"
#include "edgeColor.glsl"
#import { horizonUniforms as horizon } from "uniforms.ts"

float edgeFadeAt(vec3 place) {
  float nearest = 1.0;
  int i = 0;
  do {
    nearest = min(nearest, distance(place, horizon.reaches[i].center) / horizon.reaches[i].radius);
    i++;
  } while (i < horizon.reachCount);
  return smoothstep(horizon.fadeStart, 1.0, nearest);
}

// It mixes in gamma space, as the fog does.
#pragma hook
void beforeFog(inout vec4 finalColor) {
  if (horizon.reachCount > 0) {
    float edgeFade = edgeFadeAt(vPositionW);
    if (edgeFade > 0.0) {
      finalColor.rgb = toLinearSpace(mix(toGammaSpace(max(finalColor.rgb, 0.0)), edgeColorAt(vPositionW), edgeFade));
    }
  }
}
