// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial.

#include "../../materials/fog/heightFog.glsl"
#import { lightingUniforms as lighting, shadingUniforms as shading, LightSource, LIGHT_TYPES, FOG_MODES } from "uniforms.ts"

// A negative range asks for the inverse square, windowed as in glTF.
float distanceFalloff(float distance, float range) {
  float reach = distance * distance / (range * range);
  float window = clamp(1.0 - reach * reach, 0.0, 1.0);
  return range > 0.0 ? max(1.0 - distance / range, 0.0) : window * window / max(distance * distance, 1e-4);
}

// The direction to a light in xyz, and the distance in w, which is 0 for a light that has no position.
vec4 toLightFrom(vec3 point, LightSource light) {
  if (light.type == LIGHT_TYPES.directional || light.type == LIGHT_TYPES.hemispheric) return vec4(light.position, 0.0);
  float distance = max(length(light.position - point), 1e-9);
  return vec4((light.position - point) / distance, distance);
}

#ifdef CAVE_LIGHT
// The indirect light, and in w the share of the ambient light. `caveShareOfLight` then gives each other light's there.
vec4 caveAmbientAt(vec3 point, vec3 normal);
float caveShareOfLight(int light);
#endif

// Half of a light's strength is what a surface facing it at random would show, with light from its neighbours.
const float SCATTERED_SHARE = 0.5;

struct Phong {
  vec3 diffuse;
  vec3 specular;
};

#ifdef LAMPS
Phong phongOfLamps(vec3 point, vec3 toEye, vec3 normal, float surfaceness);
#endif

// `share` is how much of the light arrives. `surfaceness` is 1 on a surface, and 0 where light is only scattered.
Phong phongOf(LightSource light, float share, vec3 point, vec3 toEye, vec3 normal, float surfaceness) {
  vec4 toLight = toLightFrom(point, light);
  float cosine = -dot(light.axisOrGround, toLight.xyz);
  float attenuation = share;
  if (toLight.w > 0.0) attenuation *= distanceFalloff(toLight.w, light.range);
  if (light.coneCosine > -1.0) attenuation *= cosine < light.coneCosine ? 0.0 : pow(max(cosine, 1e-6), light.coneExponent);
  float facing = dot(normal, toLight.xyz);
  vec3 diffuse = light.type == LIGHT_TYPES.hemispheric
    ? mix(light.axisOrGround, light.diffuse, 0.5 + 0.5 * surfaceness * facing)
    : mix(SCATTERED_SHARE, max(facing, 0.0), surfaceness) * light.diffuse;
  float halfway = max(dot(normal, normalize(toEye + toLight.xyz + 1e-6)), 1e-6);
  return Phong(attenuation * diffuse, attenuation * pow(halfway, shading.specularPower) * light.specular);
}

// `visibilities` are of the first four lights.
vec3 phong(vec3 color, vec3 point, vec3 toEye, vec3 normal, float surfaceness, vec4 visibilities) {
  vec3 diffuse = vec3(0.0);
  vec3 specular = vec3(0.0);
#ifdef CAVE_LIGHT
  vec4 ambient = caveAmbientAt(point, step(0.5, surfaceness) * normal);
  diffuse = ambient.rgb;
#endif
#ifdef LAMPS
  Phong lamps = phongOfLamps(point, toEye, normal, surfaceness);
  diffuse += lamps.diffuse;
  specular = lamps.specular;
#endif
  for (int i = 0; i < lighting.lightCount; i++) {
    LightSource light = lighting.lights[i];
#ifdef CAVE_LIGHT
    visibilities.x *= light.type == LIGHT_TYPES.hemispheric ? ambient.w : caveShareOfLight(i);
#endif
    Phong one = phongOf(light, visibilities.x, point, toEye, normal, surfaceness);
    diffuse += one.diffuse;
    specular += one.specular;
    visibilities = vec4(visibilities.yzw, 1.0);
  }
  // Babylon clamps a surface's diffuse light to 1. Scattered light may be brighter.
  return min(color * diffuse, mix(64.0, 1.0, min(4.0 * surfaceness, 1.0))) + shading.specular * surfaceness * specular;
}

vec3 fogged(vec3 color, vec3 point) {
  float distance = length(point) * meanFogDensity(lighting.fogHeights.w, dot(lighting.fogHeights, vec4(point, 1.0)));
  float depth = distance * lighting.fogDensity;
  float transmittance = lighting.fogMode == FOG_MODES.linear
    ? (lighting.fogEnd - distance) / (lighting.fogEnd - lighting.fogStart)
    : exp(lighting.fogMode == FOG_MODES.exp ? -depth : -depth * depth);
  return lighting.fogMode == FOG_MODES.none ? color : mix(lighting.fogColor, color, clamp(transmittance, 0.0, 1.0));
}
