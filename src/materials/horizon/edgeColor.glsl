#import { horizonUniforms as horizon } from "uniforms.ts"

vec3 edgeColorAt(vec3 place) {
  return horizon.color * smoothstep(0.3, 0.7, dot(horizon.outdoors, vec4(normalize(place - horizon.eye), 1.0)));
}
