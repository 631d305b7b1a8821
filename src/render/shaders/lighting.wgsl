// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial. lights.ts lays out the uniforms.

const DIRECTIONAL = 1.0;
const HEMISPHERIC = 3.0;
const FOG_EXP = 1.0;
const FOG_LINEAR = 3.0;

uniform lights: array<vec4f, 32>;
uniform lightCount: i32;
// The strength and the power of highlights.
uniform highlight: vec2f;
// Where there is no surface: the share of a light that is scattered, and how far forwards.
uniform scattering: vec2f;
// Babylon's mode, start, end and density.
uniform fog: vec4f;
uniform fogColor: vec3f;
// The plane that gives a point's height in the fog, in falloff lengths.
uniform fogHeights: vec4f;

// A negative range asks for the inverse square, windowed as in glTF.
fn distanceFalloff(distance: f32, range: f32) -> f32 {
  let reach = distance * distance / (range * range);
  let window = saturate(1.0 - reach * reach);
  return select(window * window / max(distance * distance, 1e-4), max(1.0 - distance / range, 0.0), range > 0.0);
}

// The way to a light, and the distance, which is 0 for one that has no place.
fn wayToLight(light: i32, point: vec3f) -> vec4f {
  let place = uniforms.lights[4 * light];
  if (place.w == DIRECTIONAL || place.w == HEMISPHERIC) { return vec4f(place.xyz, 0.0); }
  let gap = max(length(place.xyz - point), 1e-9);
  return vec4f((place.xyz - point) / gap, gap);
}

// Henyey and Greenstein (1941), times 4 pi, so that it is 1 where light scatters alike in all directions.
fn phase(cosine: f32, anisotropy: f32) -> f32 {
  let spread = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
  return (1.0 - anisotropy * anisotropy) * inverseSqrt(spread) / spread;
}

// `definition` is 1 on a surface and 0 where there is none. `unshadowed` is for the first four lights.
fn phong(color: vec3f, point: vec3f, toEye: vec3f, normal: vec3f, definition: f32, unshadowed: vec4f) -> vec3f {
  var diffuse = vec3f(0.0);
  var specular = vec3f(0.0);
  var shares = unshadowed;
  for (var i = 0; i < uniforms.lightCount; i++) {
    let cone = uniforms.lights[4 * i + 1];
    let diffuseColor = uniforms.lights[4 * i + 2];
    let specularColor = uniforms.lights[4 * i + 3];
    let way = wayToLight(i, point);
    let cosine = -dot(cone.xyz, way.xyz);
    var reaching = shares.x * select(1.0, distanceFalloff(way.w, diffuseColor.w), way.w > 0.0);
    if (cone.w > -1.0) { reaching *= select(pow(max(cosine, 1e-6), specularColor.w), 0.0, cosine < cone.w); }
    let facing = dot(normal, way.xyz);
    let scattered = uniforms.scattering.x * phase(-dot(toEye, way.xyz), uniforms.scattering.y);
    if (uniforms.lights[4 * i].w == HEMISPHERIC) { diffuse += mix(cone.xyz, diffuseColor.rgb, 0.5 + 0.5 * definition * facing); }
    else { diffuse += reaching * mix(scattered, max(facing, 0.0), definition) * diffuseColor.rgb; }
    let mirrored = max(dot(normal, normalize(toEye + way.xyz + 1e-6)), 1e-6);
    specular += reaching * pow(mirrored, uniforms.highlight.y) * specularColor.rgb;
    shares = vec4f(shares.yzw, 1.0);
  }
  return min(color * diffuse, vec3f(mix(64.0, 1.0, min(4.0 * definition, 1.0)))) + uniforms.highlight.x * definition * specular;
}

fn fogged(color: vec3f, point: vec3f) -> vec3f {
  let distance = length(point) * meanFogDensity(uniforms.fogHeights.w, dot(uniforms.fogHeights, vec4f(point, 1.0)));
  let depth = distance * uniforms.fog.w;
  let kept = select(exp(select(-depth * depth, -depth, uniforms.fog.x == FOG_EXP)), (uniforms.fog.z - distance) / (uniforms.fog.z - uniforms.fog.y), uniforms.fog.x == FOG_LINEAR);
  return select(mix(uniforms.fogColor, color, saturate(kept)), color, uniforms.fog.x == 0.0);
}
