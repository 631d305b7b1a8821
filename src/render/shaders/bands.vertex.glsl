// Covers the part of a tile that bands.ts has found.

const float BANDS = 32.0;

attribute vec3 position;
// Each band's left and right, and how many bands more than 1 it is tall.
uniform vec4 bands[32];

void main() {
  vec4 band = bands[int(position.z)];
  float height = position.y * (1.0 + band.z);
  gl_Position = vec4(mix(band.x, max(band.x, band.y), position.x), 2.0 * height / BANDS - 1.0, 0.0, 1.0);
}
