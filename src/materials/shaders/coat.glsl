// What all procedural materials share. Each pattern's file defines `patternAt`, and coat.ts lays out the uniforms.
// Uniforms of the material or the medium: coat

// A pixel in texture space.
struct Spot {
  vec3 point;
  vec3 alongX;
  vec3 alongY;
  float seed;
};

struct Finish {
  vec4 color;
  // Roughness, metalness and emission.
  vec3 surface;
  // The gradient of the relief.
  vec3 slope;
};

// The share of a noise that is left at a size of the pixel in its features. What is finer would only shimmer.
float keptAt(float size) {
  return 1.0 - smoothstep(0.25, 0.6, size);
}

// The noise in w, and its gradient in xyz.
vec4 coatNoise(vec3 point, float seed) {
#if defined(COAT_CELLS)
  vec4 cell = cellAt(point, coat[0].w, seed);
  float gap = max(length(cell.xyz), 1e-6);
  return coat[5].z == 1.0 ? vec4(2.0 * cell.xyz / gap, 2.0 * gap - 1.0) : vec4(0.0, 0.0, 0.0, cell.w);
#elif defined(COAT_MOVING)
  return simplexNoise4(point, coat[0].w, seed);
#else
  return simplexNoise(point, seed);
#endif
}

struct Turbulence {
  // Its gradient and its value.
  vec4 sum;
  // The variance of the octaves that have faded.
  float lost;
};

Turbulence turbulenceAt(Spot spot, float component) {
  vec3 point = spot.point - coat[0].xyz;
  float size = length(max(abs(spot.alongX), abs(spot.alongY)) * coat[2].xyz);
  float rise = 1.0;
  float weight = coat[2].w;
  Turbulence all = Turbulence(vec4(0.0), coat[3].w);
  vec3 frequencies = coat[2].xyz;
  vec3 factors = coat[3].xyz;
  float octave = 0.0;
  do {
    float kept = weight * keptAt(size * rise);
    vec3 place = point * rise * frequencies + vec3(0.37 * (octave + 1.0) + 19.0 * component, 0.0, 0.0);
#if defined(COAT_LEAN) && defined(MESOSCAPE_COAT)
    all.sum.w += kept * simplexValue(place, spot.seed + octave);
#else
    all.sum += kept * vec4(rise * frequencies, 1.0) * coatNoise(place, spot.seed + octave);
#endif
    all.lost -= kept * kept;
    rise *= factors.y;
    weight *= factors.z;
    octave += 1.0;
  } while (octave < factors.x && (size * rise < 0.6 || factors.y < 1.0));
  return Turbulence(all.sum, max(all.lost, 0.0) * coat[5].w);
}
