// Blended by maximum, the channels keep the first entry, first exit, last entry and last exit. 0 means none.

#include "varyings.glsl"

void main() {
  // A hull that reaches beyond the view would spill into other tiles.
  vec2 margins = min(gl_FragCoord.xy - vTile.xy, vTile.xy + vTile.zw - gl_FragCoord.xy);
  vec2 side = gl_FrontFacing != (vIsMirrored > 0.0) ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
  // A volume's loose hull may reach beyond the depths of its matter.
  float share = clamp(vShare, 0.001, 0.999);
  gl_FragColor = vec4(side * (1.0 - share), side * share) * step(0.0, min(margins.x, margins.y));
}
