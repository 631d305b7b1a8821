// The lamps on a hypertexture or a volume. Their table is in world space.

#include "../../render/lights/lighting.glsl"
#include "lampCells.glsl"
#ifdef CAVE_LIGHT
#include "caveLight.glsl"
#endif
#import { passLampUniforms as pass, LAMP_LINES } from "uniforms.ts"
#import { LightSource, LIGHT_TYPES } from "../../render/lights/uniforms.ts"

vec3 headingInWorld(vec3 heading) {
  return (pass.worldFromEye * vec4(heading, 0.0)).xyz;
}

Phong phongOfLamps(vec3 eyePoint, vec3 eyeToEye, vec3 eyeNormal, float surfaceness) {
  vec3 point = (pass.worldFromEye * vec4(eyePoint, 1.0)).xyz;
  vec3 toEye = headingInWorld(eyeToEye);
  vec3 normal = headingInWorld(eyeNormal);
  Phong sum = Phong(vec3(0.0), vec3(0.0));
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
    LightSource light = LightSource(lampPlace.xyz, LIGHT_TYPES.point, cone.xyz, cone.w, diffuse.rgb, lampPlace.w, specular, diffuse.w);
    Phong one = phongOf(light, share, point, toEye, normal, surfaceness);
    sum = Phong(sum.diffuse + one.diffuse, sum.specular + one.specular);
    nextLamp(point, vec3(0.0));
  }
  return sum;
}
