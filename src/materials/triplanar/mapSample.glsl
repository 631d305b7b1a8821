// Reads one side's maps, with parallax occlusion mapping.

#include "../tiling.glsl"
#import { SideMaps } from "uniforms.ts"

uniform sampler2DArray mapColors;
// The normal in xyz, and the height in w.
uniform sampler2DArray mapReliefs;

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

// A pixel in a map's coordinates. The view ray moves by `shift` on its way through the relief.
struct MapPlace {
  vec2 uv;
  vec2 alongX;
  vec2 alongY;
  vec2 shift;
};

struct MapSample {
  // The albedo, and the height in alpha.
  vec4 color;
  // The relief's, in the model's units.
  vec2 gradient;
};

MapSample sampleMaps(SideMaps side, MapPlace place, float steps, float texelSize) {
  MapLevel level = MapLevel(side.arrayLayer, log2(max(length(place.alongX), length(place.alongY)) / texelSize + 1e-6) - 0.5);
  vec2 uv = place.uv;
  if (side.depth > 0.0) uv = parallaxOf(level, uv, place.shift, steps);
  vec4 relief = reliefAt(level, uv);
  vec2 gradient = (2.0 * relief.xy - 1.0) * vec2(-1.0, 1.0) / max(2.0 * relief.z - 1.0, 0.2) / side.repeats;
  if (!side.hasNormalMap) {
    float reach = max(length(place.alongX), texelSize);
    vec2 ahead = vec2(reliefAt(level, uv + vec2(reach, 0.0)).a, reliefAt(level, uv + vec2(0.0, reach)).a);
    gradient = side.depth * (ahead - relief.a) / reach;
  }
  return MapSample(vec4(textureGrad(mapColors, vec3(uv, side.arrayLayer), place.alongX, place.alongY).rgb, relief.a), gradient);
}
