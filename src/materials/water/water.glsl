// Water in a PBRMaterial, which gives the highlights and the light that the water scatters.

#include "varyings.glsl"
#include "screen.glsl"
#include "display.glsl"
#include "../horizon/edgeFade.glsl"
#include "../../gpu/shaders/noise.glsl"
#import { waterUniforms as water } from "uniforms.ts"
#import { horizonUniforms as horizon } from "../horizon/uniforms.ts"

const float WATER_INDEX = 1.333;
// Deep water sends back this share of the light of its own colour.
const float SCATTERED = 0.16;
// Where a reflected ray leaves the screen, it is taken to meet rock that sends back this share of the water's own light.
const float UNSEEN_ALBEDO = 0.12;
// The surface fades in over this depth.
const float SHORE_DEPTH = 0.07;

// The colour behind the water and the reflected one, as the view holds them, and the share of each that reaches the eye.
vec3 behindColor;
vec3 behindShare;
vec3 reflectedColor;
vec3 reflectedShare;
// What is reflected but not on screen, and how much of the ray the water has scattered.
float unseenShare;
float scatteredShare;
float shoreShare;

// The slope of the surface: a slow swell, and fine ripples that fade before they are smaller than a pixel.
vec3 rippleSlopeAt(vec3 offset) {
  vec2 place = offset.xz + water.eyeInWorld.xz;
  float time = water.seconds;
  vec2 swell = simplexNoise(vec3(0.55 * place + 0.06 * time, 0.22 * time), 1.0).xy;
  vec2 fine = simplexNoise(vec3(2.1 * place - 0.13 * time + 0.08 * swell, 0.55 * time), 2.0).xy;
  vec2 slope = vWaterState.y * (0.022 * swell + 0.024 * fine / (1.0 + 0.008 * dot(offset, offset)));
  return vec3(slope.x, 0.0, slope.y);
}

// The net of light that ripples focus on the bed, as a factor whose mean is about 1.
float causticsAt(vec3 offset, float depth) {
  vec2 place = offset.xz + water.eyeInWorld.xz + 0.3 * depth;
  float wide = simplexValue(vec3(0.9 * place, 0.25 * water.seconds), 3.0);
  float narrow = simplexValue(vec3(1.7 * place + 0.35 * wide, 0.4 * water.seconds), 4.0);
  vec2 ridges = pow(max(1.0 - abs(vec2(wide, narrow)), vec2(1e-4)), vec2(7.0));
  float strength = min(1.6 * vWaterState.y, 1.0) * smoothstep(0.0, 0.6, depth) / (1.0 + 0.004 * dot(offset, offset));
  return 1.0 + strength * (0.5 * (ridges.x + ridges.y) + 1.6 * ridges.x * ridges.y - 0.35);
}

// The Beer–Lambert law.
vec3 transmittanceOver(float path) {
  return pow(clamp(vWaterTint.rgb, 1e-4, 1.0), vec3(min(path / vWaterTint.a, 64.0)));
}

// Christophe Schlick's approximation (1994), with the cosine on the side of the air. Its exponent is lowered from 5,
// since a screen has none of the range that makes a reflection show in a dark cave.
float fresnelAt(float cosine) {
  return 0.02 + 0.98 * pow(clamp(1.0 - cosine, 1e-4, 1.0), 3.5);
}

void setShares(float path, float fresnel) {
  vec3 transmittance = transmittanceOver(path);
  behindShare *= (1.0 - fresnel) * transmittance;
  scatteredShare = 1.0 - dot(transmittance, vec3(1.0 / 3.0));
}

void seeFromAbove(vec3 offset, vec3 heading, vec3 normal, vec3 slope) {
  float fresnel = fresnelAt(-dot(heading, normal));
  float steepness = max(-dot(heading, normalize(vNormalW)), 0.02);
  float path = max(vWaterState.x, 0.0) / steepness;
  shoreShare = smoothstep(0.0, SHORE_DEPTH, vWaterState.x + (water.hasScreen ? SHORE_DEPTH : 0.0));
  unseenShare = fresnel;
  if (water.hasScreen) {
    float ownDepth = dot(water.ahead, offset);
    float pathPerDepth = 1.0 / dot(water.ahead, heading);
    vec2 place = screenPlaceOf(offset);
    // At an antialiased edge the scene's depth may be that of what is in front.
    float straight = (sceneDepthAt(place) - ownDepth) * pathPerDepth;
    if (straight > -0.1) path = max(straight, 0.0);
    shoreShare *= smoothstep(0.0, SHORE_DEPTH, path * steepness);
    vec2 bent = screenPlaceOf(offset + min(path, 2.0) * (heading - 0.9 * slope));
    float refracted = (sceneDepthAt(bent) - ownDepth) * pathPerDepth;
    if (refracted > 0.0) {
      place = bent;
      path = refracted;
    }
    behindColor = sceneColorAt(place);
    behindShare = vec3(causticsAt(offset + min(path, 64.0) * heading, path * steepness));
    vec3 mirrored = reflect(heading, normal);
    vec4 hit = traceScreen(offset, vec3(mirrored.x, abs(mirrored.y), mirrored.z));
    reflectedColor = sceneColorAt(hit.xy);
    reflectedShare = vec3(fresnel * hit.z);
    unseenShare = fresnel * (1.0 - hit.z);
  }
  setShares(path, fresnel);
  scatteredShare *= 1.0 - fresnel;
}

// The surface from below shows the air within Snell's window, and outside that mirrors the bed.
void seeSurfaceFromBelow(vec3 offset, vec3 heading) {
  vec3 slope = 1.5 * rippleSlopeAt(offset);
  vec3 normal = normalize(vec3(0.0, 1.0, 0.0) - slope);
  float cosine = dot(heading, normal);
  float fresnel = fresnelAt(sqrt(max(1.0 - WATER_INDEX * WATER_INDEX * (1.0 - cosine * cosine), 0.0)));
  vec4 hit = traceScreen(offset, reflect(heading, normal));
  behindColor = sceneColorAt(screenPlaceOf(heading + 0.6 * slope));
  reflectedColor = sceneColorAt(hit.xy);
  reflectedShare = fresnel * hit.z * transmittanceOver(length(offset) + hit.w);
  setShares(length(offset), fresnel);
  scatteredShare = mix(scatteredShare, 1.0, fresnel * (1.0 - dot(reflectedShare, vec3(1.0 / 3.0))));
  // Crests and troughs catch more or less of the light above.
  scatteredShare *= 1.0 + 6.0 * fresnel * dot(slope, heading) / (1.0 + 0.02 * dot(offset, offset));
}

void seeFromWithin(vec3 heading) {
  float toSurface = heading.y > 1e-4 ? water.level / heading.y : FAR_AWAY;
  if (!water.hasScreen) {
    setShares(min(toSurface, 1.5 * vWaterTint.a), 0.0);
    return;
  }
  vec2 place = screenPlaceOf(heading);
  float path = sceneDepthAt(place) / dot(water.ahead, heading);
  if (toSurface < path) {
    seeSurfaceFromBelow(toSurface * heading, heading);
    return;
  }
  behindColor = sceneColorAt(place);
  behindShare = vec3(causticsAt(min(path, 64.0) * heading, water.level - path * heading.y));
  setShares(path, 0.0);
}

#pragma hook
void beforeLights(inout vec3 normalW, inout vec3 surfaceAlbedo) {
  vec3 toWater = vPositionW - water.eye;
  vec3 viewHeading = normalize(toWater);
  behindColor = vec3(0.0);
  behindShare = vec3(1.0);
  reflectedColor = vec3(0.0);
  reflectedShare = vec3(0.0);
  unseenShare = 0.0;
  shoreShare = 1.0;
  if (water.isSubmerged) {
    normalW = normalize(vec3(0.0, 1.3, 0.0) - viewHeading);
    seeFromWithin(viewHeading);
  } else {
    vec3 rippleSlope = rippleSlopeAt(toWater) * normalW.y;
    normalW = normalize(normalW - rippleSlope);
    seeFromAbove(toWater, viewHeading, normalW, rippleSlope);
    if (horizon.reachCount > 0) shoreShare *= 1.0 - edgeFadeAt(vPositionW);
  }
  surfaceAlbedo = SCATTERED * scatteredShare * min(vWaterTint.rgb, 1.0);
#ifndef REFLECTION
  surfaceAlbedo += UNSEEN_ALBEDO * unseenShare;
#endif
}

#pragma hook
void beforeColorComposition(inout vec3 finalSpecularScaled, inout vec3 finalRadianceScaled, inout vec3 finalEmissive) {
#ifdef SPECULARTERM
  if (water.isSubmerged) finalSpecularScaled = vec3(0.0);
#endif
#ifdef REFLECTION
  finalRadianceScaled *= unseenShare / max(unseenShare + reflectedShare.g, 1e-4);
#endif
  if (water.isLava) {
    finalEmissive = vWaterTint.rgb;
    behindShare = vec3(0.0);
    reflectedShare = vec3(0.0);
  }
}

// The view's colours hold the fog in front of the water already, so that is taken out before they are tinted.
#pragma hook
void beforeFragColor(inout vec4 finalColor) {
  vec3 airlight = displayedAirlight();
  vec3 waterLight = lightOf(finalColor.rgb - airlight);
  waterLight += behindShare * lightOf(behindColor - airlight) + reflectedShare * lightOf(reflectedColor - airlight);
  // Without the view's colours, blending lets the bed through.
  float opacity = water.hasScreen ? 1.0 : 1.0 - dot(displayOf(behindShare), vec3(1.0 / 3.0));
  finalColor = shoreShare * vec4(displayOf(waterLight) + opacity * airlight, opacity);
}
