// The light that a volume's temperature gives off: core/volume/look/fire.ts.

#include "volume.glsl"
#import { fireUniforms as fire } from "uniforms.ts"
#import { float FIRE_COLORS } from "../../../core/volume/look/fire.ts"

uniform sampler3D heatGrid;
#ifdef BLENDED
uniform sampler3D nextHeatGrid;
#endif

// Per unit of the length that extinction is given for.
vec3 fireAt(vec3 point) {
  float heat = fire.heat.peak * textureLod(heatGrid, point * fire.heat.uvwPerUnit + fire.heat.center, 0.0).x;
#ifdef BLENDED
  vec3 uvw = point * fire.nextHeat.uvwPerUnit + fire.nextHeat.center;
  heat = mix(heat, fire.nextHeat.peak * textureLod(nextHeatGrid, uvw, 0.0).x, volume.nextShare);
#endif
  float share = clamp((heat - fire.start) / fire.span, 0.0, 1.0);
  float place = min(share, 0.9999) * (FIRE_COLORS - 1.0);
  vec3 color = mix(fire.colors[int(place)], fire.colors[int(place) + 1], fract(place));
  float temperature = mix(fire.coolest, 1.0, share);
  return color * (fire.radiance * (temperature * temperature - fire.coolest * fire.coolest));
}
