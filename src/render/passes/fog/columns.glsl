// Finds where each column meets the scene's meshes: in x the depth of the wall, and in y and z the greatest and the
// least depth of the pixels that read the column.

#include "../../view/sceneDepth.glsl"
#import { gridUniforms as grid } from "../../../materials/froxel/uniforms.ts"

void main() {
  vec2 spacing = 1.0 / grid.columnFromPixel.xy;
  vec2 pixel = (gl_FragCoord.xy - grid.columnFromPixel.zw) * spacing;
  float center = sceneDepthAt(pixel);
  float farthest = center;
  float nearest = center;
  float bend = 0.0;
  for (int i = 0; i < 4; i++) {
    vec2 offset = spacing * (i == 3 ? vec2(1.0, 0.0) : vec2(i - 1, 1));
    vec2 pair = vec2(sceneDepthAt(pixel + offset), sceneDepthAt(pixel - offset));
    farthest = max(farthest, max(pair.x, pair.y));
    nearest = min(nearest, min(pair.x, pair.y));
    // On a plane, the inverse of the depth is linear across the screen.
    bend = max(bend, 2.0 - center / pair.x - center / pair.y);
  }
  // At a silhouette, the column must go on for the pixels that see past it.
  gl_FragColor = vec4(bend > 0.05 ? farthest : center, farthest, nearest, 0.0);
}
