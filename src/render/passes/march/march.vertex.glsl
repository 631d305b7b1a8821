#include "../../../gpu/shaders/quad.vertex.glsl"
#include "../../media/instance.glsl"
#import { mediumTable as media } from "../../media/uniforms.ts"

void main() {
  instance = media[quadRow()];
  placeQuad(instance.rect);
}
