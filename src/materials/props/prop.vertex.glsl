#include "varyings.glsl"
#import { propUniforms as props, float GROW_SECONDS, float GROW_SHARE } from "uniforms.ts"

#ifdef PROP
// An instance's position, and the time of its birth.
attribute vec4 propRoot;
#endif
#ifdef PROP_SHAPE
attribute float propGlow;
#endif

#pragma hook
void updatePosition(inout vec3 positionUpdated) {
#ifdef PROP
  float nearest = 1.0;
  for (int viewer = 0; viewer < props.viewerCount; viewer++) {
    nearest = min(nearest, distance(propRoot.xyz, props.viewers[viewer].point) / props.viewers[viewer].reach);
  }
  positionUpdated *= smoothstep(0.0, GROW_SHARE, 1.0 - nearest) * smoothstep(0.0, GROW_SECONDS, props.seconds - propRoot.w);
#endif
}

#pragma hook
void vertexEnd(mat4 finalWorld) {
#ifdef PROP_SHAPE
  vPropPoint = vec4((finalWorld * vec4(position, 0.0)).xyz + 16.0 * fract(propRoot.xyz / 16.0), propGlow);
#endif
}
