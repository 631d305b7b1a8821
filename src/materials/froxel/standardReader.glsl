#include "surfaceReader.glsl"

#pragma hook
void beforeFragColor(inout vec4 color) {
  color = seenThroughFog(color, vPositionW);
}
