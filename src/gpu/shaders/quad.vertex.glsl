// What the vertex shaders of instanced rectangles share.

#import { quadUniforms as quads } from "../uniforms.ts"

// The corner, 0 or 1 along each axis.
attribute vec2 position;

// The table's row for this instance.
int quadRow() {
  return quads.firstRow + gl_InstanceID;
}

// `rect` is x, y, width and height in texels of the target.
void placeQuad(vec4 rect) {
  gl_Position = vec4((rect.xy + position * rect.zw) * quads.clipPerTexel - 1.0, 0.0, 1.0);
}
