#include "../../babylon/shaders/material.glsl"
#include "varyings.glsl"
#import { sliceTable as slices } from "uniforms.ts"

// The prepass takes its normal, position and velocity from this.
#pragma hook
void updatePosition(inout vec3 positionUpdated) {
  positionUpdated = slices[composite.firstRow + gl_InstanceID].position;
}

// A screen quad's normals name its corners.
#pragma hook
void vertexEnd() {
  int row = composite.firstRow + gl_InstanceID;
  vec4 rect = slices[row].rect;
  vec2 pixel = rect.xy + normal.xy * rect.zw;
  vPixelAndTexel = vec4(pixel, remap(pixel, slices[row].resultFromPixel));
  vSlice = vec4(slices[row].visibility, row, slices[row].source, slices[row].neighbourCount);
  gl_Position = vec4(pixel * composite.clipPerPixel - 1.0, 0.5, 1.0);
#ifdef MULTIVIEW
  if (int(gl_ViewID_OVR) != composite.eye) gl_Position = vec4(2.0, 2.0, 0.5, 1.0);
#endif
}
