// Lights and fog in eye space, by the same equations as Babylon's StandardMaterial. lights.ts lays out the uniforms.

const DIRECTIONAL = 1.0;
const HEMISPHERIC = 3.0;
const FOG_EXP = 1.0;
const FOG_LINEAR = 3.0;

uniform lights: array<vec4f, 32>;
uniform lightCount: i32;
// The strength and the power of highlights.
uniform highlight: vec2f;
// Babylon's mode, start, end and density.
uniform fog: vec4f;
uniform fogColor: vec3f;

// A negative range asks for the inverse square, windowed as in glTF.
fn distanceFalloff(distance: f32, range: f32) -> f32 {
  if (range > 0.0) { return max(1.0 - distance / range, 0.0); }
  let reach = distance * distance / (range * range);
  let window = saturate(1.0 - reach * reach);
  return window * window / max(distance * distance, 1e-4);
}

// `definition` is 1 on a surface. At 0 there is none, and light scatters alike in all directions.
fn phong(color: vec3f, point: vec3f, toEye: vec3f, normal: vec3f, definition: f32) -> vec3f {
  var diffuse = vec3f(0.0);
  var specular = vec3f(0.0);
  for (var i = 0; i < uniforms.lightCount; i++) {
    let place = uniforms.lights[4 * i];
    let cone = uniforms.lights[4 * i + 1];
    let diffuseColor = uniforms.lights[4 * i + 2];
    let specularColor = uniforms.lights[4 * i + 3];
    var toLight = place.xyz;
    var reaching = 1.0;
    if (place.w != DIRECTIONAL && place.w != HEMISPHERIC) {
      toLight = normalize(place.xyz - point);
      let cosine = -dot(cone.xyz, toLight);
      reaching = distanceFalloff(distance(place.xyz, point), diffuseColor.w);
      if (cone.w > -1.0) { reaching *= select(pow(max(cosine, 1e-6), specularColor.w), 0.0, cosine < cone.w); }
    }
    let facing = dot(normal, toLight);
    if (place.w == HEMISPHERIC) { diffuse += mix(cone.xyz, diffuseColor.rgb, 0.5 + 0.5 * definition * facing); }
    else { diffuse += reaching * mix(0.5, max(facing, 0.0), definition) * diffuseColor.rgb; }
    let mirrored = max(dot(normal, normalize(toEye + toLight + 1e-6)), 1e-6);
    specular += reaching * pow(mirrored, uniforms.highlight.y) * specularColor.rgb;
  }
  return min(color * diffuse, vec3f(1.0)) + uniforms.highlight.x * definition * specular;
}

fn fogged(color: vec3f, distance: f32) -> vec3f {
  let fog = uniforms.fog;
  if (fog.x == 0.0) { return color; }
  let depth = distance * fog.w;
  let kept = select(exp(select(-depth * depth, -depth, fog.x == FOG_EXP)), (fog.z - distance) / (fog.z - fog.y), fog.x == FOG_LINEAR);
  return mix(uniforms.fogColor, color, saturate(kept));
}
