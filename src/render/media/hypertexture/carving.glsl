// The model of core/hypertexture/model.ts. The equations are those of Guillaume Gilet's thesis,
// “Ajout de détails visuels complexes en temps réel pour la synthèse d'images” (2009).
// Without GENERAL there is one look, which does not change with time. It is carved towards the nearest surface, or with
// COMBED in one direction.

#include "body.glsl"
#include "filtering.glsl"
#include "../instance.glsl"
#include "../../../gpu/shaders/noise.glsl"
#include "vectorField.glsl"
#ifdef GENERAL
#include "../../../gpu/shaders/noise4.glsl"
#endif
#import { carvingUniforms as carving, hypertextureUniforms as hypertexture, NoiseLayer } from "uniforms.ts"
#import { float GRADIENT_SCALE, float MAX_LAYERS } from "../../../core/hypertexture/model.ts"
#import { float SHAPE_SHEET_WIDTH } from "../../../core/hypertexture/shapeFunction.ts"

// Each shape function's value, and its derivatives by the noise and by the density.
uniform sampler2D shapeSheet;

// The part of the last sample's gradient that comes from layers that have begun to fade.
vec3 fadingGradient = vec3(0.0);

#ifdef FIBERS
// At the last sample: the direction of carving; and the normal of the uncarved surface that way, with the depth below it.
vec3 lastPull;
vec4 lastCanopy;
#endif

// Equations 7.4 to 7.6: the depth carved in w, and its gradient in xyz. `body` includes the swell.
vec4 carvedAt(int look, vec3 drifted, float time, vec3 offset, vec3 direction, vec4 body) {
  float softness = carving.looks[look].softness;
  float density = clamp(body.w / softness, 0.0, 1.0);
  vec3 densityGradient = density > 0.0 && density < 1.0 ? -body.xyz / softness : vec3(0.0);
  vec4 carved = vec4(0.0, 0.0, 0.0, rayFilter.depths[look]);
  vec3 fading = vec3(0.0);
  vec4 gate = vec4(0.0, 0.0, 0.0, 1.0);
  int i = carving.looks[look].firstLayer;
  int end = carving.looks[look].endLayer - int(rayFilter.skippedLayers[look]);
  if (i == end) return carved;
  do {
    NoiseLayer layer = carving.layers[i];
#ifdef GENERAL
    vec4 noise = simplexNoise4((drifted + layer.r * offset) * layer.frequency, time, instance.seed + layer.seed);
#else
    vec4 noise = simplexNoise((drifted + layer.r * offset) * layer.frequency, instance.seed + layer.seed);
#endif
    vec2 entry = vec2(0.5 + noise.w * (0.5 - 0.5 / SHAPE_SHEET_WIDTH), layer.sheetRow + density * layer.sheetSpan);
    vec3 shaped = textureLod(shapeSheet, entry, 0.0).xyz;
    // At r = 1 the noise does not change along the vectors.
    vec3 across = noise.xyz - layer.r * dot(noise.xyz, direction) * direction;
    vec4 share = vec4(0.5 * shaped.y * layer.frequency * across + shaped.z * densityGradient, shaped.x);
    if (layer.fadeFrequency > 0.0) gate = vec4(0.0, 0.0, 0.0, 1.0);
    vec4 gated = vec4(gate.w * share.xyz + share.w * gate.xyz, gate.w * share.w);
    float fade = fadeOf(layer);
    vec4 cut = layer.amplitude * (1.0 - fade) * gated;
    carved += cut;
    if (fade > 0.0) fading += cut.xyz;
    if (layer.gatesLater) gate = gated;
#if !defined(GENERAL) && !defined(COMBED) && !defined(ISOSURFACE)
    // Layers only carve more, so a point that the coarse ones leave a step outside needs none of the fine ones. An opaque
    // surface is found in fewer steps by the full distance. With a `break`, SwiftShader's WebGL returns a wrong sum.
    if (carved.w > body.w + instance.stepLength) return carved;
#endif
    i++;
  } while (i < end);
  fadingGradient += carving.looks[look].share * fading;
  return carved;
}

#if defined(COMBED)
Pull ownPullAt(int look, vec3 point, vec4 body) {
  return constantPullAt(carving.looks[0].vectorSettings.xyz, point);
}
#elif defined(GENERAL)
Pull ownPullAt(int look, vec3 point, vec4 body) {
  return pullAt(carving.looks[look].vectors, carving.looks[look].vectorSettings, point, body);
}

Pull perturbedPullAt(int look, vec3 point, vec3 drifted, vec4 body) {
  Pull pull = ownPullAt(look, point, body);
  float perturbation = carving.looks[look].perturbation;
  if (perturbation == 0.0) return pull;
  vec4 noise = simplexNoise(drifted * carving.looks[look].perturbationFrequency, instance.seed + MAX_LAYERS);
  vec3 bend = GRADIENT_SCALE * perturbation * noise.xyz;
  return Pull(directionOf(pull.direction + bend), pull.offset + length(pull.offset) * bend);
}
#endif

// Equation 7.3: the direction out of the carved surface in xyz, and the distance inside it in w.
vec4 surfaceAt(int look, vec3 point, vec4 body) {
  float swell = carving.looks[look].swell;
  body.w += swell;
  vec4 phase = look == 0 ? instance.phase : instance.morphPhase;
  vec3 drifted = point - phase.xyz;
#if defined(GENERAL) || defined(COMBED)
#ifdef GENERAL
  Pull pull = perturbedPullAt(look, point, drifted, body);
#else
  Pull pull = ownPullAt(look, point, body);
#endif
  vec4 carved = carvedAt(look, drifted, phase.w, pull.offset, pull.direction, body);
  if (carving.looks[look].vectors != VECTOR_FIELDS.nearest || carving.looks[look].perturbation > 0.0) {
    vec4 moved = bodyAt(point + carved.w * pull.direction);
#ifdef FIBERS
    // Where the vectors run along the surface they make no strands, and it is all roots.
    float upright = smoothstep(0.2, 0.6, dot(moved.xyz, pull.direction));
    lastPull = pull.direction;
    lastCanopy = vec4(moved.xyz, mix(hypertexture.deepest, moved.w + carved.w, upright));
#endif
    fadingGradient *= dot(moved.xyz, pull.direction);
    return vec4(moved.xyz + dot(moved.xyz, pull.direction) * carved.xyz, moved.w + swell);
  }
#else
  vec4 carved = carvedAt(look, drifted, phase.w, body.w * body.xyz, body.xyz, body);
#endif
  return vec4(body.xyz + carved.xyz, body.w - carved.w);
}

vec4 morphedSurfaceAt(vec3 point, vec4 body) {
  fadingGradient = vec3(0.0);
#ifdef GENERAL
  vec4 sum = vec4(0.0);
  for (int look = 0; look < carving.lookCount; look++) sum += carving.looks[look].share * surfaceAt(look, point, body);
  return sum;
#else
  return surfaceAt(0, point, body);
#endif
}
