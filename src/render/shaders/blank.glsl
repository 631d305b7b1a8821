// Empties a tile that triangles will cover only part of.

layout(location = 0) out vec4 marchedColor;
layout(location = 1) out vec4 marchedDepths;

void main() {
  marchedColor = vec4(0.0);
  marchedDepths = vec4(0.0, 1.0, 0.0, 0.0);
  gl_FragDepth = 1.0;
}
