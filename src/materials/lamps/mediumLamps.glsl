// The lamps on a hypertexture or a volume. Their table is in world space.

#include "../../render/lights/lighting.glsl"
#include "lampCells.glsl"
#ifdef CAVE_LIGHT
#include "caveLight.glsl"
#endif
#import { passLampUniforms as pass, LAMP_LINES } from "uniforms.ts"
#import { LightSource, LIGHT_TYPES } from "../../render/lights/uniforms.ts"

Reflection reflectionOfLamps(Spot spot) {
  mat4 worldFromEye = pass.worldFromEye;
  mat3 axes = mat3(worldFromEye[0].xyz, worldFromEye[1].xyz, worldFromEye[2].xyz);
  vec3 point = (worldFromEye * vec4(spot.point, 1.0)).xyz;
  Reflection sum = Reflection(vec3(0.0), vec3(0.0));
  startLamps(point);
  nextLamp(point, vec3(0.0));
  while (lampColumn >= 0) {
    vec4 diffuse = lampLine(lampColumn, LAMP_LINES.diffuse);
    vec4 cone = lampLine(lampColumn, LAMP_LINES.cone);
    vec3 specular = lampLine(lampColumn, LAMP_LINES.specular).rgb;
    float share = float(lampColumn != int(pass.ownLamps.x) && lampColumn != int(pass.ownLamps.y));
#ifdef CAVE_LIGHT
    share *= rockShareOf(lampColumn);
#endif
    vec3 position = spot.point + (lampPlace.xyz - point) * axes;
    LightSource light = LightSource(position, LIGHT_TYPES.point, cone.xyz * axes, cone.w, diffuse.rgb, lampPlace.w, specular, diffuse.w);
    sum = withLight(sum, light, false, share, spot);
    nextLamp(point, vec3(0.0));
  }
  return sum;
}
