// The model of core/material/particles.ts.

const int FIRST_LAYER = 8;
const float SPRITE_SIDE = 64.0;

uniform sampler2D coatSprites;

vec4 bytesOf(uint hash) {
  return (vec4(uvec4(hash, hash >> 8u, hash >> 16u, hash >> 24u) & uvec4(255u)) + 0.5) / 256.0;
}

// The premultiplied colour that one cell's sprite has at a point, which is in cells.
vec4 spriteAt(vec2 point, vec2 cell, int layer, float seed, float pixelSize) {
  vec4 grid = coat[FIRST_LAYER + 2 * layer];
  vec4 variety = coat[FIRST_LAYER + 2 * layer + 1];
  uint hash = scramble(cellKey(vec3(cell, float(layer)), seed + 15.0));
  vec4 place = bytesOf(hash);
  vec4 shape = bytesOf(scramble(hash));
  vec2 offset = point - cell - 0.5 - grid.w * (place.xy - 0.5);
  float angle = variety.y + variety.z * (2.0 * shape.y - 1.0);
  float scale = SPRITE_SIDE / (grid.y * (1.0 - variety.x * shape.x));
  vec2 texel = scale * vec2(dot(offset, vec2(cos(angle), sin(angle))), dot(offset, vec2(-sin(angle), cos(angle))));
  if (place.z >= grid.z || max(abs(texel.x), abs(texel.y)) > 0.5 * SPRITE_SIDE - 0.5 || dot(offset, offset) > 1.0) return vec4(0.0);
  int index = (int(variety.w) & 255) + int(place.w * floor(variety.w / 256.0));
  vec2 entry = (vec2(ivec2(index & 15, index >> 4u)) + 0.5 + texel / SPRITE_SIDE) / vec2(16.0, 8.0);
  return textureLod(coatSprites, entry, clamp(log2(scale * pixelSize) - 1.0, 0.0, 5.0));
}

vec3 scatteredOver(vec3 under, Spot spot) {
  vec3 color = under;
  for (int layer = 0; layer < int(coat[6].x); layer++) {
    float perUnit = coat[FIRST_LAYER + 2 * layer].x;
    vec2 point = spot.point.xy * perUnit;
    float pixelSize = perUnit * max(length(spot.alongX.xy), length(spot.alongY.xy));
    vec3 sharp = color;
    for (int turn = 0; turn < 9; turn++) {
      vec2 rank = vec2(ivec2(turn % 3, turn / 3));
      vec4 over = spriteAt(point, 3.0 * floor((floor(point) + 1.5 - rank) / 3.0) + rank, layer, spot.seed, pixelSize);
      sharp = over.rgb + (1.0 - over.a) * sharp;
    }
    vec4 mean = coat[FIRST_LAYER + 120 + layer];
    color = mix(mean.rgb + (1.0 - mean.a) * color, sharp, keptAt(0.4 * pixelSize));
  }
  return color;
}
