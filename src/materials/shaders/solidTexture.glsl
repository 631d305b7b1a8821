// The model of core/solidTexture.ts. SolidTexturePlugin declares the uniforms.

varying vec3 vSolidPoint;
uniform sampler2D solidColors;

// The weighted octaves in w, and their gradient in xyz. An octave finer than the pixel fades to its mean, 0.
vec4 solidTurbulence(vec3 point, vec3 footprint) {
  vec4 sum = vec4(0.0);
  vec3 frequency = solidFrequency.xyz;
  float weight = solidOctaves.w;
  for (float octave = 0.0; octave < solidOctaves.x; octave++) {
    float kept = 1.0 - smoothstep(0.25, 0.6, length(footprint * frequency));
    if (kept <= 0.0) break;
    sum += weight * kept * vec4(frequency, 1.0) * simplexNoise(point * frequency, solidFrequency.w + octave);
    frequency *= solidOctaves.y;
    weight *= solidOctaves.z;
  }
  return sum;
}

float solidPattern(vec3 point) {
  float pattern = solidLook.x;
  if (pattern == 0.0) return 0.5;
  if (pattern == 1.0) return point.x;
  return pattern == 2.0 ? length(point.xz) : length(point);
}

// Tilts a normal by a height's screen derivatives (Morten Mikkelsen, 2010), which needs no tangents.
vec3 solidBump(vec3 normal, vec3 position, vec2 slope) {
  vec3 acrossX = cross(dFdy(position), normal);
  vec3 acrossY = cross(normal, dFdx(position));
  float area = dot(dFdx(position), acrossX);
  return normalize(max(abs(area), 1e-18) * normal - sign(area) * (slope.x * acrossX + slope.y * acrossY));
}

// The colour at this fragment. Tilts `normal` by the relief.
vec3 solidSurface(vec3 position, inout vec3 normal) {
  vec3 alongX = dFdx(vSolidPoint);
  vec3 alongY = dFdy(vSolidPoint);
  vec4 turbulence = solidTurbulence(vSolidPoint, max(abs(alongX), abs(alongY)));
  float worldPerPeriod = length(fwidth(position)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  vec2 slope = vec2(dot(turbulence.xyz, alongX), dot(turbulence.xyz, alongY));
  normal = solidBump(normal, position, slope * solidLook.z * worldPerPeriod);
  return texture(solidColors, vec2(solidPattern(vSolidPoint) + solidLook.y * turbulence.w, 0.5)).rgb;
}
