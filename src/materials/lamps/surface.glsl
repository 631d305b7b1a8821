// Lamps and CaveLight on Babylon's own materials. babylon/lightLoop.ts has Babylon shade each lamp.

#include "../../babylon/shaders/material.glsl"
#include "lampCells.glsl"
#ifdef CAVE_LIGHT
#include "caveLight.glsl"
#endif
#import { lampUniforms as lamps, LAMP_LINES } from "uniforms.ts"

// What Babylon's shader expects of a point light.
struct BabylonLight {
  vec4 vLightData;
  vec4 vLightDiffuse;
  vec4 vLightSpecular;
  vec4 vLightFalloff;
};

BabylonLight lightLamp;
vec3 lampNormal;
// In world space.
vec3 surfacePoint;

// A range at which Babylon's own falloff does nothing.
const float NO_FALLOFF = 1e18;

void startSurface(vec3 normal) {
  surfacePoint = vPositionW + lamps.origin;
  startLamps(surfacePoint);
  lampNormal = normal;
#if defined(SS_TRANSLUCENCY) || defined(CLEARCOAT) || !defined(PBR)
  // These can show a light that is behind the shading normal.
  lampNormal = vec3(0.0);
#endif
#ifdef CAVE_LIGHT
  vec3 outward = normal;
#ifdef NORMAL
  outward = vNormalW;
#ifdef TWOSIDEDLIGHTING
  outward *= dot(outward, normal) < 0.0 ? -1.0 : 1.0;
#endif
#endif
#ifdef LINEAR_LAMPS
  enterCave(surfacePoint, outward, normal);
#else
  enterCaveInGamma(surfacePoint, outward, normal);
#endif
#endif
}

// The falloffs are Babylon's: its standard ones, or in PBR for an inverse-square lamp, those of glTF.
void readLamp() {
  vec4 diffuse = lampLine(lampColumn, LAMP_LINES.diffuse);
  vec4 cone = lampLine(lampColumn, LAMP_LINES.cone);
  float away = max(distance(surfacePoint, lampPlace.xyz), 1e-6);
  float reach = away / abs(lampPlace.w);
  float cosine = dot(cone.xyz, surfacePoint - lampPlace.xyz) / away;
  float share = cosine < cone.w ? 0.0 : (1.0 - reach) * pow(max(cosine, 1e-6), diffuse.w);
#ifdef LINEAR_LAMPS
  float window = 1.0 - reach * reach * reach * reach;
  if (cone.w >= -1.0) window *= clamp((cosine - cone.w) / max(1.0 - cone.w, 0.001), 0.0, 1.0);
  if (lampPlace.w < 0.0) share = window * window / (away * away);
#endif
#ifdef CAVE_LIGHT
  share *= rockShareOf(lampColumn);
#endif
  lightLamp = BabylonLight(vec4(lampPlace.xyz - lamps.origin, 0.0), vec4(share * diffuse.rgb, NO_FALLOFF), vec4(0.0), vec4(NO_FALLOFF));
#ifndef LINEAR_LAMPS
  lightLamp.vLightSpecular = share * lampLine(lampColumn, LAMP_LINES.specular);
#endif
}

void findLamp() {
  nextLamp(surfacePoint, lampNormal);
}
