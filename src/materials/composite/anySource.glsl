// Reads a slice's pixels wherever they are, and upsamples those that the resolve pass had no room for.

#include "result.glsl"
#include "upsample.glsl"
#import { sliceTable as slices, SOURCES } from "uniforms.ts"

// Premultiplied.
vec4 anySourceColor() {
  int row = int(vSlice.y);
  int source = int(vSlice.z);
  vec4 rays = slices[row].rays;
  vec2 place = vPixelAndTexel.zw - rays.xy - (source == SOURCES.sparse ? 0.5 : 0.0);
  Upsampled marched = upsample(place, rays, slices[row].mediumDepths, sceneDepthHere(), source == SOURCES.sparse ? 4 : 1);
  if (source == SOURCES.resolved) return resultColor();
  writeDepth(marched.start);
  return marched.color;
}
