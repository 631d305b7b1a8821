// Layers that are finer than a ray's footprint give way to the statistics of their relief (core/hypertexture/relief.ts).
// A slanting ray sees more of the peaks than of the hollows, by the masking function of Bruce Smith (1967).

#import { carvingUniforms as carving, NoiseLayer } from "uniforms.ts"
#import { float FADE_START, float FADE_END } from "../../../core/hypertexture/bounds.ts"

// What one ray leaves out.
struct Filter {
  // The ray's footprint, in unit space.
  float width;
  // For each look: how many of its layers have faded wholly, and the mean depth at which the ray meets all that has faded.
  vec2 skippedLayers;
  vec2 depths;
  // The squared slope and the flatness of the layers that have faded wholly, and of those that have begun to.
  vec2 faded;
  vec2 fading;
  // How far the coarsest of those has faded.
  float share;
};

Filter rayFilter = Filter(0.0, vec2(0.0), vec2(0.0), vec2(0.0, 1.0), vec2(0.0, 1.0), 0.0);

float fadeOf(NoiseLayer layer) {
  return smoothstep(FADE_START, FADE_END, layer.fadeFrequency * rayFilter.width);
}

// `tangent` is that of the angle between the ray and the body's normal, and `upright` the share of each look's carving
// that is along that normal.
void filterLayers(float width, float tangent, vec2 upright) {
  rayFilter = Filter(width, vec2(0.0), vec2(0.0), vec2(0.0, 1.0), vec2(0.0, 1.0), 0.0);
  for (int i = 0; i < carving.looks[carving.lookCount - 1].endLayer; i++) {
    NoiseLayer layer = carving.layers[i];
    int look = i < carving.looks[0].endLayer ? 0 : 1;
    vec2 ofLook = vec2(1 - look, look);
    float fade = fadeOf(layer);
    float weight = carving.looks[look].share * upright[look];
    float slope = weight * layer.slope;
    float masking = 0.5 * sqrt(1.0 + slope * slope * tangent * tangent) - 0.5;
    float seen = layer.leastShare + (layer.meanShare - layer.leastShare) / (1.0 + masking * (1.0 - layer.meanShare));
    vec2 relief = vec2(slope * slope, mix(1.0, layer.flatness, weight));
    rayFilter.depths += ofLook * fade * layer.amplitude * seen;
    if (fade > 0.0) rayFilter.fading = vec2(rayFilter.fading.x + relief.x, rayFilter.fading.y * relief.y);
    if (fade < 1.0) rayFilter.share = max(rayFilter.share, fade);
    else {
      rayFilter.faded = vec2(rayFilter.faded.x + relief.x, rayFilter.faded.y * relief.y);
      rayFilter.skippedLayers += ofLook;
    }
  }
}

// The mean of the normals that a ray sees on a relief. The more they differ, the shorter it is.
vec3 meanNormalOf(vec2 relief, vec3 normal, vec3 toEye) {
  float cosine = clamp(dot(normal, toEye), 0.02, 1.0);
  vec3 aside = toEye - cosine * normal;
  float steepness = relief.x * dot(aside, aside);
  float slant = sqrt(steepness / (cosine * cosine + steepness));
  vec3 grazing = (normal + 1.57 * sqrt(relief.x) * aside / max(length(aside), 1e-6)) * inversesqrt(1.0 + 4.0 * relief.x);
  return mix(relief.y * normal, grazing, slant);
}
