// Blended by maximum, the channels keep the first entry, first exit, last entry and last exit. 0 means none.
varying float vShare;

void main() {
  vec2 side = gl_FrontFacing ? vec2(1.0, 0.0) : vec2(0.0, 1.0);
  gl_FragColor = vec4(side * (1.0 - vShare), side * vShare);
}
