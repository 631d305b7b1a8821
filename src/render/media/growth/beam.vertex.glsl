#include "../../../gpu/shaders/quad.vertex.glsl"
#include "../instance.glsl"
#import { mediumTable as media } from "../uniforms.ts"
#import { beamUniforms as beams } from "../../passes/march/uniforms.ts"

void main() {
  instance = media[quadRow()];
  placeQuad(beams.rect);
}
