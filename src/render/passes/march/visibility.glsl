// What keeps a light from a point: the scene's shadow casters, and the medium's own matter nearby.

#include "ray.glsl"
#include "../../media/transfer.glsl"
#include "../../lights/lighting.glsl"
#include "../../lights/shadows.glsl"
#import { float SELF_SHADOW_SAMPLES } from "../../media/uniforms.ts"

// The vicinity shadows of Guillaume Gilet's thesis (2009), section 7.4:
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images”.
// The samples are closest near the point, where they matter most.
float selfShadowAt(vec3 start, vec3 toLight, Sample last) {
#ifdef ISOSURFACE
  // The point is on the surface, and the shadow ray starts outside.
  last.depth = min(last.depth, 0.0);
#endif
  float count = ceil(SELF_SHADOW_SAMPLES / instance.coarsening - 1e-4);
  float opticalDepth = 0.0;
  float done = 0.0;
  float i = 0.0;
  do {
    i++;
    float share = i / count;
    float distance = shading.selfShadowReach * share * (0.35 + 0.65 * share);
    Sample next = sampleAt(start + distance * toLight, toLight, false);
    opticalDepth += slabBetween(last, next).a * (distance - done);
    last = next;
    done = distance;
  } while (i < count && opticalDepth < 5.0);
  return exp(-opticalDepth);
}

// The share of each of the first four lights that reaches a point. Only the first two get a self-shadow.
vec4 visibilitiesAt(vec3 unitPoint, vec3 point, vec3 normal, Sample here) {
  vec4 shares = vec4(1.0);
  int i = 0;
  if (shadows.lightCount == 0) return shares;
  do {
    float share = castShadowAt(i, point, normal);
    if (i < 2 && share > 0.0 && shading.selfShadowReach > 0.0) {
      share *= selfShadowAt(unitPoint, headingOf(unitAxes * toLightFrom(point, lighting.lights[i]).xyz), here);
    }
    shares[i] = share;
    i++;
  } while (i < shadows.lightCount);
  return shares;
}
