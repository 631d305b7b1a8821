// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial. lights.ts lays out the uniforms.

const float DIRECTIONAL = 1.0;
const float HEMISPHERIC = 3.0;
const float FOG_EXP = 1.0;
const float FOG_LINEAR = 3.0;

uniform vec4 lights[32];
uniform int lightCount;
// The strength and the power of highlights.
uniform vec2 highlight;
// Where there is no surface: the share of a light that is scattered, and how far forwards.
uniform vec2 scattering;
// Babylon's mode, start, end and density.
uniform vec4 fog;
uniform vec3 fogColor;
// The plane that gives a point's height in the fog, in falloff lengths.
uniform vec4 fogHeights;

// A negative range asks for the inverse square, windowed as in glTF.
float distanceFalloff(float distance, float range) {
  float reach = distance * distance / (range * range);
  float window = clamp(1.0 - reach * reach, 0.0, 1.0);
  return range > 0.0 ? max(1.0 - distance / range, 0.0) : window * window / max(distance * distance, 1e-4);
}

// The way to a light, and the distance, which is 0 for one that has no place.
vec4 wayToLight(int light, vec3 point) {
  vec4 place = lights[4 * light];
  if (place.w == DIRECTIONAL || place.w == HEMISPHERIC) return vec4(place.xyz, 0.0);
  float gap = max(length(place.xyz - point), 1e-9);
  return vec4((place.xyz - point) / gap, gap);
}

// Henyey and Greenstein (1941), times 4 pi, so that it is 1 where light scatters alike in all directions.
float phase(float cosine, float anisotropy) {
  float spread = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
  return (1.0 - anisotropy * anisotropy) * inversesqrt(spread) / spread;
}

// `definition` is 1 on a surface and 0 where there is none. `unshadowed` is for the first four lights.
vec3 phong(vec3 color, vec3 point, vec3 toEye, vec3 normal, float definition, vec4 unshadowed) {
  vec3 diffuse = vec3(0.0);
  vec3 specular = vec3(0.0);
  vec4 shares = unshadowed;
  for (int i = 0; i < lightCount; i++) {
    vec4 cone = lights[4 * i + 1];
    vec4 diffuseColor = lights[4 * i + 2];
    vec4 specularColor = lights[4 * i + 3];
    vec4 way = wayToLight(i, point);
    float cosine = -dot(cone.xyz, way.xyz);
    float reaching = shares.x * (way.w > 0.0 ? distanceFalloff(way.w, diffuseColor.w) : 1.0);
    if (cone.w > -1.0) reaching *= cosine < cone.w ? 0.0 : pow(max(cosine, 1e-6), specularColor.w);
    float facing = dot(normal, way.xyz);
    float scattered = scattering.x * phase(-dot(toEye, way.xyz), scattering.y);
    if (lights[4 * i].w == HEMISPHERIC) diffuse += mix(cone.xyz, diffuseColor.rgb, 0.5 + 0.5 * definition * facing);
    else diffuse += reaching * mix(scattered, max(facing, 0.0), definition) * diffuseColor.rgb;
    float mirrored = max(dot(normal, normalize(toEye + way.xyz + 1e-6)), 1e-6);
    specular += reaching * pow(mirrored, highlight.y) * specularColor.rgb;
    shares = vec4(shares.yzw, 1.0);
  }
  return min(color * diffuse, vec3(mix(64.0, 1.0, min(4.0 * definition, 1.0)))) + highlight.x * definition * specular;
}

vec3 fogged(vec3 color, vec3 point) {
  float distance = length(point) * meanFogDensity(fogHeights.w, dot(fogHeights, vec4(point, 1.0)));
  float depth = distance * fog.w;
  float kept = fog.x == FOG_LINEAR ? (fog.z - distance) / (fog.z - fog.y) : exp(fog.x == FOG_EXP ? -depth : -depth * depth);
  return fog.x == 0.0 ? color : mix(fogColor, color, clamp(kept, 0.0, 1.0));
}
