// The model of core/material/particles.ts.

const FIRST_LAYER = 8;
const SPRITE_SIDE = 64.0;

var coatSpritesSampler: sampler;
var coatSprites: texture_2d<f32>;

fn bytesOf(hash: u32) -> vec4f {
  return (vec4f(vec4u(hash, hash >> 8u, hash >> 16u, hash >> 24u) & vec4u(255u)) + 0.5) / 256.0;
}

// The premultiplied colour that one cell's sprite has at a point, which is in cells.
fn spriteAt(point: vec2f, cell: vec2f, layer: i32, seed: f32, pixelSize: f32) -> vec4f {
  let grid = uniforms.coat[FIRST_LAYER + 2 * layer];
  let variety = uniforms.coat[FIRST_LAYER + 2 * layer + 1];
  let hash = scramble(cellKey(vec3f(cell, f32(layer)), seed + 15.0));
  let place = bytesOf(hash);
  let shape = bytesOf(scramble(hash));
  let offset = point - cell - 0.5 - grid.w * (place.xy - 0.5);
  let angle = variety.y + variety.z * (2.0 * shape.y - 1.0);
  let scale = SPRITE_SIDE / (grid.y * (1.0 - variety.x * shape.x));
  let texel = scale * vec2f(dot(offset, vec2f(cos(angle), sin(angle))), dot(offset, vec2f(-sin(angle), cos(angle))));
  if (place.z >= grid.z || max(abs(texel.x), abs(texel.y)) > 0.5 * SPRITE_SIDE - 0.5 || dot(offset, offset) > 1.0) { return vec4f(0.0); }
  let index = (i32(variety.w) & 255) + i32(place.w * floor(variety.w / 256.0));
  let entry = (vec2f(vec2i(index & 15, index >> 4u)) + 0.5 + texel / SPRITE_SIDE) / vec2f(16.0, 8.0);
  return textureSampleLevel(coatSprites, coatSpritesSampler, entry, clamp(log2(scale * pixelSize) - 1.0, 0.0, 5.0));
}

fn scatteredOver(under: vec3f, spot: Spot) -> vec3f {
  var color = under;
  for (var layer = 0; layer < i32(uniforms.coat[6].x); layer++) {
    let perUnit = uniforms.coat[FIRST_LAYER + 2 * layer].x;
    let point = spot.point.xy * perUnit;
    let pixelSize = perUnit * max(length(spot.alongX.xy), length(spot.alongY.xy));
    var sharp = color;
    for (var turn = 0; turn < 9; turn++) {
      let rank = vec2f(vec2i(turn % 3, turn / 3));
      let over = spriteAt(point, 3.0 * floor((floor(point) + 1.5 - rank) / 3.0) + rank, layer, spot.seed, pixelSize);
      sharp = over.rgb + (1.0 - over.a) * sharp;
    }
    let mean = uniforms.coat[FIRST_LAYER + 120 + layer];
    color = mix(mean.rgb + (1.0 - mean.a) * color, sharp, keptAt(0.4 * pixelSize));
  }
  return color;
}
