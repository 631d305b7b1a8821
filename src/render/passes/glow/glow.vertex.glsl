#include "../../../gpu/shaders/quad.vertex.glsl"
#include "instance.glsl"
#import { glowTable as rows } from "uniforms.ts"

void main() {
  instance = rows[quadRow()];
  placeQuad(instance.rect);
}
