// Covers the part of a tile that screenBounds.ts has found.

#import { screenBoundsUniforms as bounds, float STRIPS } from "uniforms.ts"

// The strip's side, 0 or 1; the height in strips; and the strip's index.
attribute vec3 position;

void main() {
  int strip = int(position.z);
  float left = bounds.strips[strip].left;
  float height = position.y * (1.0 + bounds.strips[strip].stretch);
  gl_Position = vec4(mix(left, max(left, bounds.strips[strip].right), position.x), 2.0 * height / STRIPS - 1.0, 0.0, 1.0);
}
