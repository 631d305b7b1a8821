// The metallic and roughness model of Babylon's PBRMaterial: Lambert's diffuse light, and GGX highlights (Walter,
// Marschner, Li and Torrance, 2007) with the height-correlated masking of Eric Heitz (2014).

#include "../../lights/lighting.glsl"
#import { pbrUniforms as pbr } from "uniforms.ts"
#import { LightSource, LIGHT_TYPES } from "../../lights/uniforms.ts"

const float DIELECTRIC_REFLECTANCE = 0.04;

// Schlick's term under even light from all round, from the split sum as Brian Karis (2014) has fitted it.
float meanFresnelAt(float cosine, float roughness) {
  vec4 fit = roughness * vec4(-1.0, -0.0275, -0.572, 0.022) + vec4(1.0, 0.0425, 1.04, -0.04);
  return max(1.04 * (min(fit.x * fit.x, exp2(-9.28 * cosine)) * fit.x + fit.y) + fit.w, 0.0) / (fit.z + fit.w);
}

// Without the Fresnel term, and times pi.
float highlightOf(Spot spot, vec3 halfway, float lit, float seen, float slopeSquared) {
  float aligned = max(dot(spot.normal, halfway), 0.0);
  float spread = aligned * aligned * (slopeSquared - 1.0) + 1.0;
  vec2 cosines = vec2(lit, seen);
  float masking = dot(cosines.yx, sqrt(cosines * cosines * (1.0 - slopeSquared) + slopeSquared));
  return 0.5 * lit * slopeSquared / max(spread * spread * masking, 1e-12);
}

float diffuseShare() {
  return (1.0 - DIELECTRIC_REFLECTANCE) * (1.0 - pbr.metallic);
}

Reflection reflectionOf(LightSource light, bool isStrong, vec3 toLight, Spot spot) {
  vec3 headOn = mix(vec3(DIELECTRIC_REFLECTANCE), spot.color, pbr.metallic);
  float seen = max(abs(dot(spot.normal, spot.toEye)), 1e-4);
  // A fit to the share of the light that leaves white facets at the first bounce. The rest is reflected again.
  float escaping = 1.0 - 0.69 * pow(max(pbr.roughness, 1e-3), 2.8) * pow(seen, 0.36);
  vec3 gain = spot.surfaceness * (1.0 + headOn * (1.0 / escaping - 1.0));
  bool isAmbient = light.type == LIGHT_TYPES.hemispheric;
  float lit = isAmbient ? 0.5 + 0.5 * dot(spot.normal, toLight) : max(dot(spot.normal, toLight), 0.0);
  vec3 diffuse = diffuseShare() * matteLightOf(light, toLight, spot);
  if (isEnvironment(light)) {
    vec3 mirrored = mix(2.0 * seen * spot.normal - spot.toEye, spot.normal, pbr.roughness * pbr.roughness);
    vec3 sky = mix(light.axisOrGround, light.diffuse, clamp(0.5 + 0.5 * dot(mirrored, toLight), 0.0, 1.0));
    return Reflection(diffuse, gain * escaping * mix(headOn, vec3(1.0), meanFresnelAt(seen, pbr.roughness)) * sky);
  }
  // Relief that is too fine to show shortens the normal, and roughens the surface instead (Michael Toksvig, 2005).
  float slope = pbr.roughness * pbr.roughness + 0.0005;
  float slopeSquared = min(slope * slope + 2.0 * max(1.0 - spot.surfaceness - 1e-4, 0.0) / max(spot.surfaceness, 0.01), 1.0);
  vec3 halfway = normalize(spot.toEye + toLight + 1e-6);
  vec3 fresnel = mix(headOn, vec3(1.0), pow(clamp(1.0 - dot(spot.toEye, halfway), 1e-6, 1.0), 5.0));
  // An ambient light has not been divided by pi.
  float highlight = highlightOf(spot, halfway, lit, seen, slopeSquared) / (isAmbient ? PI : 1.0);
  return Reflection(diffuse, gain * fresnel * highlight * light.diffuse);
}
