// Triplanar maps, with parallax occlusion mapping in each projection.

#include "../../babylon/shaders/material.glsl"
#include "projection.glsl"
#import { SideMaps } from "uniforms.ts"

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
  // The height's change from one pixel to the next, in x and in y, in world units.
  vec2 slope;
  // The height from -1 to 1, and how much of the surface has one.
  vec2 height;
};

// One mip level serves all the steps of parallax, which is far cheaper than filtering each by its gradients.
struct MapLevel {
  float arrayLayer;
  float mip;
};

vec4 reliefAt(MapLevel level, vec2 place) {
  return textureLod(mapReliefs, vec3(place, level.arrayLayer), level.mip);
}

// Where a ray that moves by `shift` on its way from the top of the relief to the bottom first meets it.
vec2 parallaxOf(MapLevel level, vec2 place, vec2 shift, float steps) {
  float sunk = 0.0;
  // How far the ray is above the relief, now and one step before.
  vec2 gaps = vec2(1.0 - reliefAt(level, place).a, 1.0);
  while (gaps.x > 0.0 && sunk < 1.0) {
    sunk += 1.0 / steps;
    gaps = vec2(1.0 - sunk - reliefAt(level, place + sunk * shift).a, gaps.x);
  }
  return place + shift * (sunk + min(gaps.x, 0.0) / max(gaps.y - gaps.x, 1e-6) / steps);
}

// A pixel of a surface, in the model's space.
struct MapView {
  vec3 point;
  vec3 alongX;
  vec3 alongY;
  vec3 normal;
  // How far the view ray runs along the surface for each unit that it sinks.
  vec3 shift;
  float worldPerUnit;
};

// `normal` and `toEye` are in world space.
MapView mapViewOf(vec3 point, vec3 alongX, vec3 alongY, vec3 modelNormal, vec3 normal, vec3 toEye) {
  float worldPerUnit = length(fwidth(vPositionW)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  // Screen derivatives carry the view from the world into the model, whatever has moved, skinned or mirrored it.
  vec3 aside = (dot(toEye, normal) * normal - toEye) / max(dot(toEye, normal), 0.2);
  vec3 acrossX = cross(dFdy(vPositionW), normal);
  vec3 acrossY = cross(normal, dFdx(vPositionW));
  float area = dot(dFdx(vPositionW), acrossX);
  vec3 shift = worldPerUnit * (dot(aside, acrossX) * alongX + dot(aside, acrossY) * alongY) * sign(area) / max(abs(area), 1e-18);
  return MapView(point, alongX, alongY, modelNormal, shift, worldPerUnit);
}

Mapped withProjection(Mapped sum, float weight, MapView view, int axis, SideMaps side, float steps, float texelSize) {
  mat3 projection = projectionAlong(axis);
  vec2 uvAlongX = (projection * view.alongX).xy * side.repeats;
  vec2 uvAlongY = (projection * view.alongY).xy * side.repeats;
  MapLevel level = MapLevel(side.arrayLayer, log2(max(length(uvAlongX), length(uvAlongY)) / texelSize + 1e-6) - 0.5);
  vec2 place = (projection * view.point).xy * side.repeats;
  if (side.depth > 0.0) place = parallaxOf(level, place, side.depth * (projection * view.shift).xy * side.repeats, steps);
  vec4 relief = reliefAt(level, place);
  vec2 gradient = (2.0 * relief.xy - 1.0) * vec2(-1.0, 1.0) / max(2.0 * relief.z - 1.0, 0.2) / side.repeats;
  if (!side.hasNormalMap) {
    float reach = max(length(uvAlongX), texelSize);
    vec2 ahead = vec2(reliefAt(level, place + vec2(reach, 0.0)).a, reliefAt(level, place + vec2(0.0, reach)).a);
    gradient = side.depth * (ahead - relief.a) / reach;
  }
  vec3 albedo = textureGrad(mapColors, vec3(place, side.arrayLayer), uvAlongX, uvAlongY).rgb;
  return Mapped(
    sum.color + weight * side.albedoShare * vec4(side.color * albedo, 1.0),
    sum.tint + weight * (1.0 - side.albedoShare) * side.color,
    sum.roughness + weight * step(0.0, side.roughness) * vec2(side.roughness, 1.0),
    sum.slope + weight * view.worldPerUnit * vec2(dot(gradient, uvAlongX), dot(gradient, uvAlongY)),
    sum.height + weight * side.heightShare * vec2(2.0 * relief.a - 1.0, 1.0)
  );
}

// `level` is the floor's maps or the ceiling's, whichever the surface faces.
Mapped mapsAt(MapView view, SideMaps wall, SideMaps level, float steps, float texelSize) {
  vec3 weights = max(triplanarWeights(view.normal) - 0.05, 0.0);
  weights /= weights.x + weights.y + weights.z;
  Mapped sum = Mapped(vec4(0.0), vec3(0.0), vec2(0.0), vec2(0.0), vec2(0.0));
  for (int axis = 0; axis < 3; axis++) {
    SideMaps side = wall;
    if (axis == 1) side = level;
    if (weights[axis] > 0.0) sum = withProjection(sum, weights[axis], view, axis, side, steps, texelSize);
  }
  return sum;
}

vec3 meanTintOf(Mapped maps) {
  return maps.tint / max(1.0 - maps.color.a, 1e-6);
}

vec3 meanAlbedoOf(Mapped maps) {
  return maps.color.rgb / max(maps.color.a, 1e-6);
}
