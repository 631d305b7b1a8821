// Triplanar maps, with parallax occlusion mapping in each projection.

#include "../../babylon/shaders/material.glsl"
#include "projection.glsl"
#include "mapSample.glsl"
#ifdef MAPS_TILED
#include "../tiling/tiledMaps.glsl"
#endif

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
  vec2 alongX = (projection * view.alongX).xy * side.repeats;
  vec2 alongY = (projection * view.alongY).xy * side.repeats;
  MapPlace place = MapPlace((projection * view.point).xy * side.repeats, alongX, alongY, side.depth * (projection * view.shift).xy * side.repeats);
#ifdef MAPS_TILED
  MapSample own = sampleTiled(side, place, steps, texelSize);
#else
  MapSample own = sampleMaps(side, place, steps, texelSize);
#endif
  return Mapped(
    sum.color + weight * side.albedoShare * vec4(side.color * own.color.rgb, 1.0),
    sum.tint + weight * (1.0 - side.albedoShare) * side.color,
    sum.roughness + weight * step(0.0, side.roughness) * vec2(side.roughness, 1.0),
    sum.slope + weight * view.worldPerUnit * vec2(dot(own.gradient, alongX), dot(own.gradient, alongY)),
    sum.height + weight * side.heightShare * vec2(2.0 * own.color.a - 1.0, 1.0)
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
