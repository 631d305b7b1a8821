// The pattern 'tiled'.

#include "hexTiling.glsl"
#include "../procedural/pattern.glsl"
#import { proceduralUniforms as procedural } from "../procedural/uniforms.ts"

#ifdef PROCEDURAL_BUMP
// The gradient of the photo's brightness, across a pixel or a texel.
vec2 brightnessSlopeAt(vec2 uv, vec4 here, vec2 alongX, vec2 alongY) {
  float reach = max(min(length(alongX), length(alongY)), 1.0 / procedural.tiling.texelsPerWidth);
  vec4 right = textureGrad(proceduralTable, uv + vec2(reach, 0.0), alongX, alongY) - here;
  vec4 down = textureGrad(proceduralTable, uv + vec2(0.0, reach), alongX, alongY) - here;
  return vec2(right.r + right.g + right.b, down.r + down.g + down.b) / (3.0 * reach);
}
#endif

Finish patternAt(TexturePoint pixel) {
  Tiling tiling = procedural.tiling;
  vec2 aspect = vec2(1.0, procedural.own.aspect);
  vec2 uv = (pixel.point.xy - procedural.own.drift.xy) * aspect;
  Corners corners = cornersAt(tiling, uv);
  PatchBlend blend = emptyBlend();
  vec2 slope = vec2(0.0);
  vec3 weights = corners.weights;
  do {
    vec3 pick = heaviestOf(weights);
    PhotoPatch piece = patchOf(tiling, uv, vec2(dot(pick, corners.columns), dot(pick, corners.rows)), pixel.seed);
    vec2 alongX = piece.turn * (pixel.alongX.xy * aspect);
    vec2 alongY = piece.turn * (pixel.alongY.xy * aspect);
    vec4 color = textureGrad(proceduralTable, piece.uv, alongX, alongY);
    float weight = dot(pick, weights) * salienceOf(tiling, color.rgb);
    blend = withPatch(blend, tiling, color, weight);
#ifdef PROCEDURAL_BUMP
    slope += weight * (brightnessSlopeAt(piece.uv, color, alongX, alongY) * piece.turn);
#endif
    weights -= pick * weights;
  } while (weights.x + weights.y + weights.z > 0.0);
  return Finish(blendedBy(blend, tiling), procedural.own.surface, vec3(slope * aspect * inversesqrt(blend.squares), 0.0));
}
