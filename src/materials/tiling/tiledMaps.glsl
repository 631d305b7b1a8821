// Triplanar maps that are tiled. A patch has the same place in the albedo, the normal and the height, and its own parallax.

#include "hexTiling.glsl"
#include "../triplanar/mapSample.glsl"

// Where there is a height map the higher patch wins the border, by this many doublings for each deviation.
const float HEIGHT_SALIENCE = 2.0;

MapSample sampleTiled(SideMaps side, MapPlace place, float steps, float texelSize) {
  Tiling tiling = side.tiling;
  // A side that repeats is one patch, so that the shader has only one copy of the parallax.
  bool isTiled = tiling.spacing > 0.0;
  Corners corners = Corners(vec3(0.0), vec3(0.0), vec3(1.0, 0.0, 0.0));
  if (isTiled) corners = cornersAt(tiling, place.uv);
  PatchBlend blend = emptyBlend();
  vec2 gradient = vec2(0.0);
  vec3 weights = corners.weights;
  do {
    vec3 pick = heaviestOf(weights);
    PhotoPatch piece = PhotoPatch(place.uv, mat2(vec2(1.0, 0.0), vec2(0.0, 1.0)));
    if (isTiled) piece = patchOf(tiling, place.uv, vec2(dot(pick, corners.columns), dot(pick, corners.rows)), 0.0);
    MapPlace turned = MapPlace(piece.uv, piece.turn * place.alongX, piece.turn * place.alongY, piece.turn * place.shift);
    MapSample own = sampleMaps(side, turned, steps, texelSize);
    float rise = clamp((own.color.a - tiling.mean.a) / tiling.deviation, -2.0, 2.0);
    float weight = dot(pick, weights) * mix(salienceOf(tiling, own.color.rgb), exp2(HEIGHT_SALIENCE * rise), side.heightShare);
    blend = withPatch(blend, tiling, own.color, weight);
    gradient += weight * (own.gradient * piece.turn);
    weights -= pick * weights;
  } while (weights.x + weights.y + weights.z > 0.0);
  return MapSample(blendedBy(blend, tiling), gradient * inversesqrt(blend.squares));
}
