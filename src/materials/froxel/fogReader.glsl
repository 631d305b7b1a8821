// The fog in front of a transparent surface. What lies behind the surface has had its fog already.

#include "fogGrid.glsl"
#import { readerUniforms as reader } from "uniforms.ts"

vec4 fogInFrontOf(vec3 place) {
  if (!reader.isOn) return NO_FOG;
  vec4 point = vec4(place, 1.0);
  return fogBetween(vec2(dot(reader.x, point), dot(reader.y, point)) / dot(reader.w, point), reader.front, dot(reader.depth, point));
}
