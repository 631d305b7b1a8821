// An entity's triplanar maps on a mesh.

#include "varyings.glsl"
#include "sideMaps.glsl"
#include "../relief.glsl"
#import { SIDES } from "uniforms.ts"

Mapped mapped;

// Sets `mapped`, and returns the normal as the relief tilts it. Both vectors are in world space.
vec3 applyMaps(vec3 normal, vec3 toEye) {
  MapView view = mapViewOf(vMapPoint, dFdx(vMapPoint), dFdy(vMapPoint), vMapNormal, normal, toEye);
  int level = vMapNormal.y > 0.0 ? SIDES.floor : SIDES.ceiling;
  mapped = mapsAt(view, triplanar.sides[SIDES.wall], triplanar.sides[level], triplanar.parallaxSteps, triplanar.texelSize);
  return tilted(normal, vPositionW, mapped.slope);
}

// The maps' albedo over a surface's own. `tint` and `albedo` are the means that follow, in the colour space of `own`.
vec3 mappedOver(vec3 own, vec3 tint, vec3 albedo) {
#if defined(MAPS_OCCLUDED) && defined(VERTEXCOLOR)
  albedo *= vColor.rgb;
#endif
  return own * (1.0 - mapped.color.a) * tint + mapped.color.a * albedo;
}
