// Blended by maximum, the channels keep the first entry, first exit, last entry and last exit. 0 means none.

#include "varyings.glsl"

void main() {
  // A hull that reaches beyond the view would spill into other tiles.
  vec2 margins = min(gl_FragCoord.xy - vTile.xy, vTile.xy + vTile.zw - gl_FragCoord.xy);
  vec2 side = gl_FrontFacing != (vIsMirrored > 0.0) ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
  gl_FragColor = vec4(side * (1.0 - vShare), side * vShare) * step(0.0, min(margins.x, margins.y));
}
