// Empties a tile that triangles will cover only part of.

#include "outputs.glsl"

void main() {
  marchedColor = vec4(0.0);
  marchedProfile = vec4(0.0, 1.0, 0.0, 0.0);
  gl_FragDepth = 1.0;
}
