#include "varyings.glsl"

#ifdef PROCEDURAL_SEEDED
attribute float proceduralSeed;
#endif

// The point is taken before skinning and morphing, so that the pattern stays on a mesh that deforms.
#pragma hook
void vertexEnd(vec4 worldPos) {
#if defined(PROCEDURAL_UV) && defined(UV1)
  vec3 localPoint = vec3(uv.x, 1.0 - uv.y, 0.0);
#elif defined(PROCEDURAL_WORLD)
  vec3 localPoint = worldPos.xyz;
#else
  vec3 localPoint = position;
#endif
  vProceduralPoint = vec4((placement.textureFromLocal * vec4(localPoint, 0.0)).xyz, 0.0);
#ifdef PROCEDURAL_SEEDED
  vProceduralPoint.w = proceduralSeed;
#endif
#if defined(NORMAL) && defined(PROCEDURAL_WORLD)
  vProceduralNormal = (placement.textureFromLocal * vec4(vNormalW, 0.0)).xyz;
#elif defined(NORMAL)
  vProceduralNormal = (placement.textureFromLocal * vec4(normal, 0.0)).xyz;
#else
  vProceduralNormal = vec3(0.0, 0.0, 1.0);
#endif
}
