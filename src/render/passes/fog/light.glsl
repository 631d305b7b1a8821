// Lights each froxel once, whatever the number of FogVolumes in it: the light that it sends to the eye, and its
// transmittance. The integral across the slice is Sébastien Hillaire's (2015).

#include "froxel.glsl"
#include "scatter.glsl"
#import { fogLightUniforms as lights, fillUniforms as fill, float FILL_SCALE } from "uniforms.ts"

uniform sampler2D filledMatter;
uniform sampler2D filledGlow;
uniform sampler2D visibilities;

// A white surface that faces a light of strength 1 shows as 1, so the light brings pi; a phase function has 1 / 4 pi.
const float SCATTERED = 0.25;

#ifdef LAMPS
vec3 scatteredFromLamps(vec3 point, vec3 across, float anisotropy);
#endif

// `across` runs from the froxel's front to its back.
vec3 scatteredAt(vec3 point, vec3 across, float anisotropy, vec4 shares) {
  vec3 heading = normalize(across);
  vec3 ambient = lights.ambient;
#ifdef CAVE_LIGHT
  vec4 cave = caveAmbientAt(point, vec3(0.0), vec3(0.0));
  ambient = cave.w * ambient + cave.rgb;
#endif
  vec3 sum = vec3(0.0);
  int i = 0;
  do {
#ifdef CAVE_LIGHT
    shares.x *= caveShareOfLight(i);
#endif
    sum += shares.x * scatteredFrom(lights.all[i], point, across, heading, anisotropy);
    shares = vec4(shares.yzw, 1.0);
    i++;
  } while (i < lights.count);
#ifdef LAMPS
  sum += scatteredFromLamps(point, across, anisotropy);
#endif
  return ambient + SCATTERED * sum;
}

void main() {
  Froxel froxel = froxelHere();
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 matter = min(texelFetch(filledMatter, texel, 0), 65504.0);
  vec4 glow = clamp(texelFetch(filledGlow, texel, 0), -65504.0, 65504.0);
  float carved = fill.carvingOffset > 0.0 ? texelFetch(filledMatter, texel + ivec2(0, fill.carvingOffset), 0).a : 0.0;
  vec4 shares = lights.shadowedCount > 0 ? texelFetch(visibilities, texel, 0) : vec4(1.0);

  vec3 point = froxel.origin + 0.5 * (froxel.depths.x + froxel.depths.y) * froxel.slope;
  float anisotropy = clamp(glow.a / max(dot(matter.rgb, vec3(1.0)), 1e-9), -0.95, 0.95);
  vec3 light = scatteredAt(point, (froxel.depths.y - froxel.depths.x) * froxel.slope, anisotropy, shares);
  vec3 color = fogged(min((matter.rgb * light + glow.rgb) / max(matter.a, 1e-9), 1000.0), point);
  float transmittance = exp(-max(matter.a - carved, 0.0) / FILL_SCALE);
  gl_FragColor = vec4(color, 1.0) * (1.0 - transmittance);
}
