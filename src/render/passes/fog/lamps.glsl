// The lamps in the fog. Their table is in world space.

#include "scatter.glsl"
#include "../../../materials/lamps/lampCells.glsl"
#ifdef CAVE_LIGHT
#include "../../../materials/lamps/caveLight.glsl"
#endif
#import { FogLight } from "uniforms.ts"
#import { passLampUniforms as eye, LAMP_LINES } from "../../../materials/lamps/uniforms.ts"

vec3 scatteredFromLamps(vec3 eyePoint, vec3 eyeAcross, float anisotropy) {
  vec3 point = (eye.worldFromEye * vec4(eyePoint, 1.0)).xyz;
  vec3 across = (eye.worldFromEye * vec4(eyeAcross, 0.0)).xyz;
  vec3 heading = normalize(across);
  vec3 sum = vec3(0.0);
  startLamps(point);
  nextLamp(point, vec3(0.0));
  while (lampColumn >= 0) {
    vec4 diffuse = lampLine(lampColumn, LAMP_LINES.diffuse);
    vec4 cone = lampLine(lampColumn, LAMP_LINES.cone);
    vec3 light = scatteredFrom(FogLight(lampPlace.xyz, lampPlace.w, cone.xyz, cone.w, diffuse.rgb, diffuse.w), point, across, heading, anisotropy);
#ifdef CAVE_LIGHT
    light *= rockShareOf(lampColumn);
#endif
    sum += light;
    nextLamp(point, vec3(0.0));
  }
  return sum;
}
