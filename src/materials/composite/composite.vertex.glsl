#include "../../babylon/shaders/material.glsl"
#import { compositeUniforms as composite } from "uniforms.ts"

varying vec2 vViewPixel;

// A screen quad's normals name its corners.
#pragma hook
void vertexEnd() {
  vec4 rect = composite.slices[0].rect;
  vViewPixel = rect.xy + normal.xy * rect.zw;
  gl_Position = vec4(vViewPixel * composite.clipPerPixel - 1.0, 0.5, 1.0);
}
