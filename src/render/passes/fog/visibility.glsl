// The share of each of the first four lights that reaches a froxel. Each frame tries another depth within the slice, and
// is blended with the last. Only this is reused, so a change of density or of a light's colour shows at once.

#include "froxel.glsl"
#include "../../lights/shadows.glsl"
#import { fogHistoryUniforms as history, fogLightUniforms as lights } from "uniforms.ts"
#import { pastGridUniforms as past } from "../../../materials/froxel/uniforms.ts"

uniform sampler2D pastVisibilities;

void main() {
  Froxel froxel = froxelHere();
  // Interleaved gradient noise (Jorge Jimenez, 2014), shifted by the golden ratio from slice to slice.
  float jitter = fract(52.9829189 * fract(dot(froxel.column, vec2(0.06711056, 0.00583715))) + 0.618034 * froxel.slice + history.jitterShift);
  vec3 point = froxel.origin + mix(froxel.depths.x, froxel.depths.y, jitter) * froxel.slope;
  vec4 shares = vec4(1.0);
  int i = 0;
  do {
    shares[i] = castShadowAt(i, point, vec3(0.0));
    i++;
  } while (i < lights.shadowedCount);

  vec4 center = vec4(froxel.origin + 0.5 * (froxel.depths.x + froxel.depths.y) * froxel.slope, 1.0);
  float w = dot(history.w, center);
  vec3 then = vec3(vec2(dot(history.x, center), dot(history.y, center)) / max(w, 1e-9), sliceOfDepth(dot(history.depth, center), past.depths));
  vec3 margins = min(then, past.size - then);
  float slice = clamp(then.z - 0.5, 0.0, past.size.z - 1.001);
  vec4 nearer = textureLod(pastVisibilities, texelOfColumn(then.xy, floor(slice), past.size.xy) * past.texelSize, 0.0);
  vec4 farther = textureLod(pastVisibilities, texelOfColumn(then.xy, floor(slice) + 1.0, past.size.xy) * past.texelSize, 0.0);
  bool wasInView = w > 0.0 && min(margins.x, min(margins.y, margins.z)) > 0.0;
  gl_FragColor = mix(shares, mix(nearer, farther, fract(slice)), wasInView ? history.weight : 0.0);
}
