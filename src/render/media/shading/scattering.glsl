// Cloud and smoke. Light that is scattered once is exact, but for the few samples of its optical depth. The rest has two
// parts, as in the delta-Eddington method (Joseph, Wiscombe and Weinman, 1976): what keeps near its heading, and what
// diffuses. That is solved in a slab as thick as the matter along the light, which also leaks at its sides.

#include "../../lights/lighting.glsl"
#include "../../lights/phase.glsl"
#include "../../passes/march/ray.glsl"
#include "../transfer.glsl"
#import { scatteringUniforms as scattering, int PROBES_AHEAD, int PROBES_BEHIND } from "uniforms.ts"
#import { boxUniforms as box } from "../uniforms.ts"
#import { LightSource, LIGHT_TYPES } from "../../lights/uniforms.ts"

// No probe is longer than this, in unit space.
const float LONGEST_PROBE = 1.5;
// Diffuse light would fall to 0 at this optical depth beyond the matter's edge.
const float EXTRAPOLATION = 0.6667;
// The leak at the sides of a cylinder, over its diameter: twice the first zero of Bessel's function, less a fitted share.
const float LEAK = 2.9;
// How fast diffuse light recovers inwards from those sides, over the diameter. It is fitted to a path tracer.
const float RECOVERY = 8.0;

// The point that is being shaded, with its sample.
vec3 probeStart;
Sample probed;
// The optical depth from there to the eye, and that of the whole ray. The second is negative until it has been found.
vec2 viewDepths = vec2(0.0, -1.0);

float reachAlong(vec3 heading) {
  vec3 exits = (box.center - probeStart) / heading + box.halfSides / abs(heading);
  return clamp(min(min(exits.x, exits.y), exits.z), 0.0, LONGEST_PROBE);
}

// The optical depths towards a place, `ahead` samples of them, and away from it. The samples are closest near the point.
vec2 probe(vec4 toPlace, int ahead) {
  vec3 slope = unitAxes * toPlace.xyz;
  vec3 heading = headingOf(slope);
  vec2 reaches = vec2(reachAlong(heading), -reachAlong(-heading));
  if (toPlace.w > 0.0) reaches.x = min(reaches.x, toPlace.w * length(slope));
  vec2 depths = vec2(0.0);
  Sample last = probed;
  float done = 0.0;
  for (int i = 0; i < ahead + PROBES_BEHIND; i++) {
    bool isAhead = i < ahead;
    if (i == ahead) {
      last = probed;
      done = 0.0;
    }
    float share = isAhead ? (float(i) + 0.9) / float(ahead) : (float(i - ahead) + 0.7) / float(PROBES_BEHIND);
    float distance = isAhead ? reaches.x * share * (0.15 + 0.85 * share) : reaches.y * share;
    Sample next = sampleAt(probeStart + distance * heading, heading, false);
    depths += slabBetween(last, next).a * abs(distance - done) * vec2(float(isAhead), float(!isAhead));
    last = next;
    done = distance;
  }
  return depths * instance.extinctionScale / length(slope);
}

void beginScattering(vec3 point, Sample here, float transmittance) {
  probeStart = point;
  probed = here;
  viewDepths.x = -log(max(transmittance, 1e-3));
  if (viewDepths.y < 0.0) viewDepths.y = viewDepths.x + probe(vec4(-normalize(ray.slope), 0.0), 0).y;
}

// The matter as diffusion sees it, which counts light that is scattered onwards as not scattered at all.
struct Reduced {
  vec3 albedo;
  // The optical depth towards the light, and that of the whole slab.
  vec3 depth;
  vec3 thickness;
};

Reduced reduced(vec3 albedo, vec2 depths) {
  float onward = max(scattering.anisotropy, 0.0);
  vec3 turned = 1.0 - albedo * onward;
  return Reduced(albedo * (1.0 - onward) / turned, turned * depths.x, turned * (depths.x + depths.y));
}

// The diffuse light that a beam of strength 1 leaves at a depth.
vec3 diffusedIn(Reduced slab) {
  vec3 leak = LEAK / (slab.thickness + 2.0 * EXTRAPOLATION);
  vec3 decay = sqrt(3.0 * (1.0 - slab.albedo) + leak * leak);
  // The solution is continuous where it decays as fast as the beam, but its terms are not.
  decay += 0.04 * step(abs(decay - 1.0), vec3(0.02));
  vec3 more = 1.0 + EXTRAPOLATION * decay;
  vec3 less = (1.0 - EXTRAPOLATION * decay) * exp(-decay * slab.thickness);
  vec3 front = vec3(1.0 + EXTRAPOLATION);
  vec3 back = (1.0 - EXTRAPOLATION) * exp(-slab.thickness);
  vec3 fromFront = (more * front - less * back) * exp(-decay * slab.depth);
  vec3 fromBack = (more * back - less * front) * exp(decay * (slab.depth - slab.thickness));
  vec3 shape = (fromFront + fromBack) / (more * more - less * less) - exp(-slab.depth);
  return max(3.0 * slab.albedo * shape / (1.0 - decay * decay), 0.0);
}

// The part of that which leaves towards the eye. `cosine` is that of the turn from the light's heading.
vec3 diffuseShareIn(Reduced slab, float cosine, vec3 depthInView) {
  // In thin matter it has been scattered only twice, so little has turned back. Its forward peak is counted apart.
  float anisotropy = scattering.anisotropy * scattering.anisotropy * exp(-dot(slab.thickness, vec3(1.0 / 3.0)));
  // An eye that looks across the light sees the slab's side, where the leak has thinned it.
  float across = 1.0 - cosine * cosine;
  vec3 leaked = exp(-RECOVERY * (depthInView + EXTRAPOLATION) / (slab.thickness + 2.0 * EXTRAPOLATION));
  return min(phaseFunction(cosine, anisotropy), 1.0) * (1.0 - across * across * leaked);
}

// The share of even light from all round that is left at a depth.
vec3 ambientIn(Reduced slab) {
  vec3 decay = sqrt(3.0 * (1.0 - slab.albedo));
  vec3 sides = exp(-decay * slab.depth) + exp(decay * (slab.depth - slab.thickness));
  return sides / (1.0 + EXTRAPOLATION * decay + (1.0 - EXTRAPOLATION * decay) * exp(-decay * slab.thickness));
}

Reflection reflectionOf(LightSource light, bool isStrong, vec3 toLight, Spot spot) {
  vec3 albedo = min(spot.color, 1.0);
  vec2 viewed = vec2(viewDepths.x, max(viewDepths.y - viewDepths.x, 0.0));
  if (light.type == LIGHT_TYPES.hemispheric) {
    return Reflection(ambientIn(reduced(albedo, viewed)) * matteLightOf(light, toLight, spot), vec3(0.0));
  }
  float cosine = -dot(spot.toEye, toLight);
  // A weak light gets no samples of its own, and makes do with the ray's.
  vec2 depths = isStrong ? probe(toLightFrom(spot.point, light), PROBES_AHEAD) : mix(viewed, viewed.yx, 0.5 + 0.5 * cosine);
  Reduced slab = reduced(albedo, depths);
  float beam = exp(-depths.x);
  // Each scattering multiplies the mean cosine by the anisotropy, and their number has Poisson's distribution.
  float anisotropy = scattering.anisotropy;
  float kept = anisotropy * exp((anisotropy - 1.0) * min(depths.x, 20.0) * 0.25);
  vec3 onward = (exp(-slab.depth) - beam) * phaseFunction(cosine, anisotropy * kept);
  vec3 diffuse = diffusedIn(slab) * diffuseShareIn(slab, cosine, reduced(albedo, viewed).depth);
  // A light of 1 makes a white matte surface 1, so it brings pi, of which a steradian gets a quarter.
  vec3 scattered = beam * phaseFunction(cosine, anisotropy) + scattering.multiple * (onward + diffuse);
  return Reflection(0.25 * scattered * light.diffuse, vec3(0.0));
}
