#include "surfaceReader.glsl"

#pragma hook
void beforeFragColor(inout vec4 finalColor) {
  finalColor = seenThroughFog(finalColor, vPositionW);
}
