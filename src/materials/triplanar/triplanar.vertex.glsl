#include "varyings.glsl"

#pragma hook
void vertexEnd() {
  vMapPoint = (triplanar.modelFromMesh * vec4(position, 1.0)).xyz;
#ifdef NORMAL
  vMapNormal = (triplanar.modelFromMesh * vec4(normal, 0.0)).xyz;
#else
  vMapNormal = vec3(0.0, 0.0, 1.0);
#endif
}
