// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial. With LINEAR_LIGHT they are those of
// its PBRMaterial, and with OWN_MODEL another file says how matter reflects.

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
vec4 caveAmbientAt(vec3 point, vec3 outward, vec3 normal);
float caveShareOfLight(int light);
#endif

// Half of a light's strength is what a surface facing it at random would show, with light from its neighbours.
const float SCATTERED_SHARE = 0.5;
const float PI = 3.14159265;

// What is shaded.
struct Spot {
  vec3 point;
  vec3 toEye;
  vec3 normal;
  // The way out of the rock, along which CaveLight looks for air. It is 0 where there is no surface.
  vec3 outward;
  // 1 on a smooth surface, and 0 where light is only scattered.
  float surfaceness;
  vec3 color;
};

// The diffuse light has yet to be multiplied by the colour.
struct Reflection {
  vec3 diffuse;
  vec3 specular;
};

#ifdef LAMPS
Reflection reflectionOfLamps(Spot spot);
#endif

bool isEnvironment(LightSource light) {
  return light.type == LIGHT_TYPES.hemispheric && light.range == 0.0;
}

vec3 matteLightOf(LightSource light, vec3 toLight, Spot spot) {
  float facing = dot(spot.normal, toLight);
  float mean = spot.surfaceness * facing;
#ifdef ISOSURFACE
  // The normal is the mean of many, and the shorter it is, the more of those face a light that is aside.
  float share = 0.5 * (mean + sqrt(mean * mean + max(1.0 - spot.surfaceness * spot.surfaceness, 0.0) * max(1.0 - facing * facing, 0.0) / 3.0));
#else
  float share = mix(SCATTERED_SHARE, max(facing, 0.0), spot.surfaceness);
#endif
  return light.type == LIGHT_TYPES.hemispheric ? mix(light.axisOrGround, light.diffuse, 0.5 + 0.5 * mean) : share * light.diffuse;
}

#ifdef OWN_MODEL
// `isStrong` is set for the two lights that matter most.
Reflection reflectionOf(LightSource light, bool isStrong, vec3 toLight, Spot spot);
#else
Reflection reflectionOf(LightSource light, bool isStrong, vec3 toLight, Spot spot) {
  float halfway = max(dot(spot.normal, normalize(spot.toEye + toLight + 1e-6)), 1e-6);
  float highlight = shading.specular * spot.surfaceness * pow(halfway, shading.specularPower);
  return Reflection(matteLightOf(light, toLight, spot), highlight * light.specular);
}
#endif

float coneFalloff(LightSource light, float cosine) {
#ifdef LINEAR_LIGHT
  float within = clamp((cosine - light.coneCosine) / max(1.0 - light.coneCosine, 0.001), 0.0, 1.0);
  if (light.range < 0.0) return within * within;
#endif
  return cosine < light.coneCosine ? 0.0 : pow(max(cosine, 1e-6), light.coneExponent);
}

// `share` is how much of the light arrives.
Reflection withLight(Reflection sum, LightSource light, bool isStrong, float share, Spot spot) {
  vec4 toLight = toLightFrom(spot.point, light);
  if (toLight.w > 0.0) share *= distanceFalloff(toLight.w, light.range);
  if (light.coneCosine > -1.0) share *= coneFalloff(light, -dot(light.axisOrGround, toLight.xyz));
#ifdef LINEAR_LIGHT
  if (light.type != LIGHT_TYPES.hemispheric) share /= PI;
#endif
  Reflection one = reflectionOf(light, isStrong && share > 0.0, toLight.xyz, spot);
  return Reflection(sum.diffuse + share * one.diffuse, sum.specular + share * one.specular);
}

// `visibilities` are of the first four lights. The colour and the result are in gamma space.
vec3 litColorOf(Spot spot, vec4 visibilities) {
  Reflection sum = Reflection(vec3(0.0), vec3(0.0));
#ifdef LINEAR_LIGHT
  spot.color = pow(max(spot.color, 1e-6), vec3(2.2));
#endif
#ifdef CAVE_LIGHT
  vec4 ambient = caveAmbientAt(spot.point, spot.outward, step(0.5, spot.surfaceness) * spot.normal);
#endif
#ifdef LAMPS
  sum = reflectionOfLamps(spot);
#endif
  for (int i = 0; i < lighting.lightCount; i++) {
    LightSource light = lighting.lights[i];
#ifdef CAVE_LIGHT
    visibilities.x *= light.type == LIGHT_TYPES.hemispheric ? ambient.w : caveShareOfLight(i);
#endif
    sum = withLight(sum, light, i < 2, visibilities.x, spot);
    visibilities = vec4(visibilities.yzw, 1.0);
  }
#ifdef CAVE_LIGHT
  sum.diffuse += ambient.rgb;
#endif
#if defined(LINEAR_LIGHT)
  return pow(max(spot.color * sum.diffuse + sum.specular, 1e-9), vec3(1.0 / 2.2));
#elif defined(OWN_MODEL)
  return spot.color * sum.diffuse + sum.specular;
#else
  // Babylon clamps a surface's diffuse light to 1. Scattered light may be brighter.
  return min(spot.color * sum.diffuse, mix(64.0, 1.0, min(4.0 * spot.surfaceness, 1.0))) + sum.specular;
#endif
}

vec3 fogged(vec3 color, vec3 point) {
  float distance = length(point) * meanFogDensity(lighting.fogHeights.w, dot(lighting.fogHeights, vec4(point, 1.0)));
  float depth = distance * lighting.fogDensity;
  float transmittance = lighting.fogMode == FOG_MODES.linear
    ? (lighting.fogEnd - distance) / (lighting.fogEnd - lighting.fogStart)
    : exp(lighting.fogMode == FOG_MODES.exp ? -depth : -depth * depth);
  return lighting.fogMode == FOG_MODES.none ? color : mix(lighting.fogColor, color, clamp(transmittance, 0.0, 1.0));
}
