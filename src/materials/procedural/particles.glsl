// The model of core/material/particles.ts.

#include "pattern.glsl"
#import { particleUniforms as particles, SpriteLayer } from "uniforms.ts"

uniform sampler2D spriteSheet;

// Four random numbers in 0 to 1.
vec4 bytesOf(uint hash) {
  return (vec4(uvec4(hash, hash >> 8, hash >> 16, hash >> 24) & 255u) + 0.5) / 256.0;
}

// The premultiplied colour that one cell's sprite has at a point. Lengths are in cells.
vec4 spriteAt(vec2 point, vec2 cell, int index, float seed, float pixelSize) {
  SpriteLayer layer = particles.layers[index];
  uint hash = scramble(cellKey(vec3(cell, float(index)), seed + 15.0));
  vec4 place = bytesOf(hash);
  vec4 shape = bytesOf(scramble(hash));
  vec2 offset = point - cell - 0.5 - layer.jitter * (place.xy - 0.5);
  float angle = layer.rotation + layer.rotationVariation * (2.0 * shape.y - 1.0);
  float scale = layer.side / (layer.size * (1.0 - layer.sizeVariation * shape.x));
  vec2 texel = scale * vec2(dot(offset, vec2(cos(angle), sin(angle))), dot(offset, vec2(-sin(angle), cos(angle))));
  if (place.z >= layer.density || max(abs(texel.x), abs(texel.y)) > 0.5 * layer.side - 0.5 || dot(offset, offset) > 1.0) return vec4(0.0);
  int sprite = int(place.w * layer.spriteCount);
  vec2 entry = ((vec2(sprite % layer.perRow, sprite / layer.perRow) + 0.5) * layer.side + texel + vec2(0.0, layer.top)) / particles.sheetSize;
  return textureLod(spriteSheet, entry, clamp(log2(scale * pixelSize) - 1.0, 0.0, log2(layer.side) - 1.0));
}

// The nine cells round a point are drawn in order of their coordinates modulo 3, which is the same from every pixel.
vec3 scatteredOver(vec3 color, TexturePoint pixel) {
  for (int index = 0; index < particles.layerCount; index++) {
    float cellsPerUnit = particles.layers[index].cellsPerUnit;
    vec2 point = pixel.point.xy * cellsPerUnit;
    float pixelSize = cellsPerUnit * max(length(pixel.alongX.xy), length(pixel.alongY.xy));
    vec3 sharp = color;
    for (int i = 0; i < 9; i++) {
      vec2 residue = vec2(i % 3, i / 3);
      vec4 over = spriteAt(point, 3.0 * floor((floor(point) + 1.5 - residue) / 3.0) + residue, index, pixel.seed, pixelSize);
      sharp = over.rgb + (1.0 - over.a) * sharp;
    }
    vec4 mean = particles.layers[index].mean;
    color = mix(mean.rgb + (1.0 - mean.a) * color, sharp, bandLimit(0.4 * pixelSize));
  }
  return color;
}
