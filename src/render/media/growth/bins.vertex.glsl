// Draws a tile as a grid of bins, each of which shrinks to those of its beams that have met growth.

#include "../../../gpu/shaders/quad.vertex.glsl"
#include "../instance.glsl"
#import { mediumTable as media } from "../uniforms.ts"
#import { quadUniforms as quads } from "../../../gpu/uniforms.ts"
#import { beamUniforms as beams, float BEAM, float BIN } from "../../passes/march/uniforms.ts"

uniform sampler2D beamEnds;

void main() {
  instance = media[quads.firstRow];
  float columns = ceil(beams.rect.z / BIN);
  float row = floor((float(gl_InstanceID) + 0.5) / columns);
  vec2 first = BIN * vec2(float(gl_InstanceID) - row * columns, row);
  vec2 end = min(first + BIN, beams.rect.zw);
  vec2 least = end;
  vec2 most = first;
  for (float y = first.y; y < end.y; y++) {
    for (float x = first.x; x < end.x; x++) {
      if (texelFetch(beamEnds, ivec2(beams.rect.xy + vec2(x, y)), 0).y == 0.0) continue;
      least = min(least, vec2(x, y));
      most = max(most, vec2(x, y) + 1.0);
    }
  }
  placeQuad(vec4(instance.rect.xy + BEAM * least, max(min(BEAM * most, instance.rect.zw) - BEAM * least, vec2(0.0))));
}
