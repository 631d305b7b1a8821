// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial. lights.ts lays out the uniforms.

const float DIRECTIONAL = 1.0;
const float HEMISPHERIC = 3.0;
const float FOG_EXP = 1.0;
const float FOG_LINEAR = 3.0;

uniform vec4 lights[32];
uniform int lightCount;
// The strength and the power of highlights.
uniform vec2 highlight;
// Babylon's mode, start, end and density.
uniform vec4 fog;
uniform vec3 fogColor;

// A negative range asks for the inverse square, windowed as in glTF.
float distanceFalloff(float distance, float range) {
  if (range > 0.0) return max(1.0 - distance / range, 0.0);
  float reach = distance * distance / (range * range);
  float window = clamp(1.0 - reach * reach, 0.0, 1.0);
  return window * window / max(distance * distance, 1e-4);
}

// `definition` is 1 on a surface. At 0 there is none, and light scatters alike in all directions.
vec3 phong(vec3 color, vec3 point, vec3 toEye, vec3 normal, float definition) {
  vec3 diffuse = vec3(0.0);
  vec3 specular = vec3(0.0);
  for (int i = 0; i < lightCount; i++) {
    vec4 place = lights[4 * i];
    vec4 cone = lights[4 * i + 1];
    vec4 diffuseColor = lights[4 * i + 2];
    vec4 specularColor = lights[4 * i + 3];
    vec3 toLight = place.xyz;
    float reaching = 1.0;
    if (place.w != DIRECTIONAL && place.w != HEMISPHERIC) {
      toLight = normalize(place.xyz - point);
      float cosine = -dot(cone.xyz, toLight);
      reaching = distanceFalloff(distance(place.xyz, point), diffuseColor.w);
      if (cone.w > -1.0) reaching *= cosine < cone.w ? 0.0 : pow(max(cosine, 1e-6), specularColor.w);
    }
    float facing = dot(normal, toLight);
    if (place.w == HEMISPHERIC) diffuse += mix(cone.xyz, diffuseColor.rgb, 0.5 + 0.5 * definition * facing);
    else diffuse += reaching * mix(0.5, max(facing, 0.0), definition) * diffuseColor.rgb;
    float mirrored = max(dot(normal, normalize(toEye + toLight + 1e-6)), 1e-6);
    specular += reaching * pow(mirrored, highlight.y) * specularColor.rgb;
  }
  return min(color * diffuse, 1.0) + highlight.x * definition * specular;
}

vec3 fogged(vec3 color, float distance) {
  if (fog.x == 0.0) return color;
  float depth = distance * fog.w;
  float kept = fog.x == FOG_LINEAR ? (fog.z - distance) / (fog.z - fog.y) : exp(fog.x == FOG_EXP ? -depth : -depth * depth);
  return mix(fogColor, color, clamp(kept, 0.0, 1.0));
}
