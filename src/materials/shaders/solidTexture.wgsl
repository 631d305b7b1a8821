// The model of core/solidTexture.ts. SolidTexturePlugin declares the uniforms.

varying vSolidPoint: vec3f;
var solidColorsSampler: sampler;
var solidColors: texture_2d<f32>;

// The weighted octaves in w, and their gradient in xyz. An octave finer than the pixel fades to its mean, 0.
fn solidTurbulence(point: vec3f, footprint: vec3f) -> vec4f {
  var sum = vec4f(0.0);
  var frequency = uniforms.solidFrequency.xyz;
  var weight = uniforms.solidOctaves.w;
  for (var octave = 0.0; octave < uniforms.solidOctaves.x; octave += 1.0) {
    let kept = 1.0 - smoothstep(0.25, 0.6, length(footprint * frequency));
    if (kept <= 0.0) { break; }
    sum += weight * kept * vec4f(frequency, 1.0) * simplexNoise(point * frequency, uniforms.solidFrequency.w + octave);
    frequency *= uniforms.solidOctaves.y;
    weight *= uniforms.solidOctaves.z;
  }
  return sum;
}

fn solidPattern(point: vec3f) -> f32 {
  let pattern = uniforms.solidLook.x;
  if (pattern == 0.0) { return 0.5; }
  if (pattern == 1.0) { return point.x; }
  return select(length(point), length(point.xz), pattern == 2.0);
}

// Tilts a normal by a height's screen derivatives (Morten Mikkelsen, 2010), which needs no tangents.
fn solidBump(normal: vec3f, position: vec3f, slope: vec2f) -> vec3f {
  let acrossX = cross(dpdy(position), normal);
  let acrossY = cross(normal, dpdx(position));
  let area = dot(dpdx(position), acrossX);
  return normalize(max(abs(area), 1e-18) * normal - sign(area) * (slope.x * acrossX + slope.y * acrossY));
}

// The colour at this fragment. Tilts `normal` by the relief.
fn solidSurface(position: vec3f, normal: ptr<function, vec3f>) -> vec3f {
  let point = fragmentInputs.vSolidPoint;
  let alongX = dpdx(point);
  let alongY = dpdy(point);
  let turbulence = solidTurbulence(point, max(abs(alongX), abs(alongY)));
  let worldPerPeriod = length(fwidth(position)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  let slope = vec2f(dot(turbulence.xyz, alongX), dot(turbulence.xyz, alongY));
  *normal = solidBump(*normal, position, slope * uniforms.solidLook.z * worldPerPeriod);
  let phase = solidPattern(point) + uniforms.solidLook.y * turbulence.w;
  return textureSample(solidColors, solidColorsSampler, vec2f(phase, 0.5)).rgb;
}
