// Lays a pattern and its particles on a surface.

#include "pattern.glsl"
#ifdef PROCEDURAL_SOLID
#include "solidTexture.glsl"
#endif
#ifdef PROCEDURAL_FITTED
#include "fittedTexture.glsl"
#endif
#ifdef PROCEDURAL_IMAGE
#include "warpedImage.glsl"
#endif
#ifdef PROCEDURAL_TILED
#include "../tiling/tiledPhoto.glsl"
#endif
#ifdef PROCEDURAL_PARTICLES
#include "particles.glsl"
#endif
#include "../triplanar/projection.glsl"

#ifdef PROCEDURAL_TRIPLANAR
Finish finishAt(TexturePoint pixel, vec3 normal) {
  // A projection that hardly shows is left out, since each costs as much as the whole pattern.
  vec3 weights = max(triplanarWeights(normal) - 0.12, vec3(0.0));
  weights /= weights.x + weights.y + weights.z;
#ifdef PROCEDURAL_FLAT
  Finish sum = Finish(vec4(0.0), procedural.own.surface, vec3(0.0));
#else
  Finish solid = patternAt(pixel);
  Finish sum = Finish(vec4(0.0), solid.surface, vec3(0.0));
#endif
  for (int axis = 0; axis < 3; axis++) {
    if (weights[axis] == 0.0) continue;
    mat3 projection = projectionAlong(axis);
    TexturePoint projected = TexturePoint(projection * pixel.point, projection * pixel.alongX, projection * pixel.alongY, pixel.seed);
#ifdef PROCEDURAL_FLAT
    Finish part = patternAt(projected);
    part.slope = part.slope * projection;
#else
    Finish part = solid;
#endif
#ifdef PROCEDURAL_PARTICLES
    part.color.rgb = scatteredOver(part.color.rgb, projected);
#endif
    sum.color += weights[axis] * part.color;
    sum.slope += weights[axis] * part.slope;
  }
  return sum;
}
#else
Finish finishAt(TexturePoint pixel, vec3 normal) {
  Finish finish = patternAt(pixel);
#ifdef PROCEDURAL_PARTICLES
  finish.color.rgb = scatteredOver(finish.color.rgb, pixel);
#endif
  return finish;
}
#endif
