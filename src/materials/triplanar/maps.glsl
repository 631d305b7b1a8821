// Triplanar maps, with parallax occlusion mapping in each projection.

#include "varyings.glsl"
#include "projection.glsl"
#include "../relief.glsl"
#import { SideMaps, SIDES } from "uniforms.ts"

uniform sampler2DArray mapColors;
// The normal in xyz, and the height in w.
uniform sampler2DArray mapReliefs;

// The sums over the projections, each weighted by its share of the surface.
struct Mapped {
  // The albedo, and how much of the surface it covers. The rest has its own colour, times `tint`.
  vec4 color;
  vec3 tint;
  // The roughness, and how much of the surface it covers.
  vec2 roughness;
  // The height's change from one pixel to the next, in x and in y.
  vec2 slope;
};

Mapped mapped;

// One mip level serves all the steps of parallax, which is far cheaper than filtering each by its gradients.
struct MapLevel {
  float arrayLayer;
  float mip;
};

vec4 reliefAt(MapLevel level, vec2 place) {
  return textureLod(mapReliefs, vec3(place, level.arrayLayer), level.mip);
}

// Where a ray that moves by `shift` on its way from the top of the relief to the bottom first meets it.
vec2 parallaxOf(MapLevel level, vec2 place, vec2 shift) {
  float steps = triplanar.parallaxSteps;
  float sunk = 0.0;
  // How far the ray is above the relief, now and one step before.
  vec2 gaps = vec2(1.0 - reliefAt(level, place).a, 1.0);
  while (gaps.x > 0.0 && sunk < 1.0) {
    sunk += 1.0 / steps;
    gaps = vec2(1.0 - sunk - reliefAt(level, place + sunk * shift).a, gaps.x);
  }
  return place + shift * (sunk + min(gaps.x, 0.0) / max(gaps.y - gaps.x, 1e-6) / steps);
}

// `shift` is how far the view ray runs along the surface for each unit that it sinks.
void addProjection(int axis, float weight, vec3 shift, vec3 alongX, vec3 alongY) {
  SideMaps side = triplanar.sides[axis != 1 ? SIDES.wall : (vMapNormal.y > 0.0 ? SIDES.floor : SIDES.ceiling)];
  mat3 projection = projectionAlong(axis);
  vec2 uvAlongX = (projection * alongX).xy * side.repeats;
  vec2 uvAlongY = (projection * alongY).xy * side.repeats;
  MapLevel level = MapLevel(side.arrayLayer, log2(max(length(uvAlongX), length(uvAlongY)) / triplanar.texelSize + 1e-6) - 0.5);
  vec2 place = (projection * vMapPoint).xy * side.repeats;
  if (side.depth > 0.0) place = parallaxOf(level, place, side.depth * (projection * shift).xy * side.repeats);
  vec4 relief = reliefAt(level, place);
  vec2 gradient = (2.0 * relief.xy - 1.0) * vec2(-1.0, 1.0) / max(2.0 * relief.z - 1.0, 0.2) / side.repeats;
  if (!side.hasNormalMap) {
    float reach = max(length(uvAlongX), triplanar.texelSize);
    vec2 ahead = vec2(reliefAt(level, place + vec2(reach, 0.0)).a, reliefAt(level, place + vec2(0.0, reach)).a);
    gradient = side.depth * (ahead - relief.a) / reach;
  }
  vec3 albedo = textureGrad(mapColors, vec3(place, side.arrayLayer), uvAlongX, uvAlongY).rgb;
  mapped.color += weight * side.albedoShare * vec4(side.color * albedo, 1.0);
  mapped.tint += weight * (1.0 - side.albedoShare) * side.color;
  mapped.roughness += weight * step(0.0, side.roughness) * vec2(side.roughness, 1.0);
  mapped.slope += weight * vec2(dot(gradient, uvAlongX), dot(gradient, uvAlongY));
}

// Sets `mapped`, and returns the normal as the relief tilts it. Both vectors are in world space.
vec3 applyMaps(vec3 normal, vec3 toEye) {
  vec3 alongX = dFdx(vMapPoint);
  vec3 alongY = dFdy(vMapPoint);
  float worldPerUnit = length(fwidth(vPositionW)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  // Screen derivatives carry the view from the world into the model, whatever has moved, skinned or mirrored it.
  vec3 aside = (dot(toEye, normal) * normal - toEye) / max(dot(toEye, normal), 0.2);
  vec3 acrossX = cross(dFdy(vPositionW), normal);
  vec3 acrossY = cross(normal, dFdx(vPositionW));
  float area = dot(dFdx(vPositionW), acrossX);
  vec3 shift = worldPerUnit * (dot(aside, acrossX) * alongX + dot(aside, acrossY) * alongY) * sign(area) / max(abs(area), 1e-18);
  vec3 weights = max(triplanarWeights(vMapNormal) - 0.05, 0.0);
  weights /= weights.x + weights.y + weights.z;
  mapped = Mapped(vec4(0.0), vec3(0.0), vec2(0.0), vec2(0.0));
  for (int axis = 0; axis < 3; axis++) {
    if (weights[axis] > 0.0) addProjection(axis, weights[axis], shift, alongX, alongY);
  }
  return tilted(normal, vPositionW, mapped.slope * worldPerUnit);
}

// The maps' albedo over a surface's own. `tint` and `albedo` are the means that follow, in the colour space of `own`.
vec3 mappedOver(vec3 own, vec3 tint, vec3 albedo) {
#if defined(MAPS_OCCLUDED) && defined(VERTEXCOLOR)
  albedo *= vColor.rgb;
#endif
  return own * (1.0 - mapped.color.a) * tint + mapped.color.a * albedo;
}

vec3 meanMapTint() {
  return mapped.tint / max(1.0 - mapped.color.a, 1e-6);
}

vec3 meanMapAlbedo() {
  return mapped.color.rgb / max(mapped.color.a, 1e-6);
}
