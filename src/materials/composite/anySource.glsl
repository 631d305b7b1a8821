// Reads a slice's pixels wherever they are, and upsamples those that the resolve pass had no room for.

#include "result.glsl"
#include "upsample.glsl"
#import { sliceTable as slices, SOURCES } from "uniforms.ts"

uniform sampler2D sceneDepth;

// Premultiplied.
vec4 anySourceColor() {
  int row = int(vSlice.y);
  int source = int(vSlice.z);
  vec4 rays = slices[row].rays;
  vec2 place = vPixelAndTexel.zw - rays.xy - (source == SOURCES.sparse ? 0.5 : 0.0);
  float stored = texelFetch(sceneDepth, ivec2(vPixelAndTexel.xy), 0).x * composite.forward;
  Upsampled marched = upsample(place, rays, slices[row].mediumDepths, stored == 0.0 ? 1e30 : stored, source == SOURCES.sparse ? 4 : 1);
  if (source == SOURCES.resolved) return resultColor();
  writeDepth(marched.start);
  return marched.color;
}
