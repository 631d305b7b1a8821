// Triplanar maps, with parallax occlusion in each projection.
// Uniforms of MapsPlugin: mapLayers

// The point and the normal in the model's space.
varying vMapPoint: vec3f;
varying vMapNormal: vec3f;
var mapColorsSampler: sampler;
var mapColors: texture_2d_array<f32>;
var mapReliefsSampler: sampler;
var mapReliefs: texture_2d_array<f32>;

// `mapLayers` has three vectors each for the wall, the floor and the ceiling: the colour, and 1 if it has an albedo; the
// repeats per unit in u and v, the depth and the roughness; its place in the textures, 1 if it has normals, and its steps.
struct Mapped {
  // The albedo, and how much of the surface it covers. The rest has its own colour, times `tint`.
  color: vec4f,
  tint: vec3f,
  // The roughness, and how much of the surface it covers.
  roughness: vec2f,
  // The height's change from one pixel to the next, in x and in y.
  slope: vec2f,
}

var<private> mapped: Mapped;

struct Lookup {
  layer: i32,
  alongX: vec2f,
  alongY: vec2f,
  // One mip level serves all the steps of parallax, which is far cheaper than filtering each by its gradients.
  level: f32,
}

fn reliefAt(lookup: Lookup, place: vec2f) -> vec4f {
  return textureSampleLevel(mapReliefs, mapReliefsSampler, place, lookup.layer, lookup.level);
}

// Where a ray that drifts by `drift` on its way from the top of the relief to the bottom first meets it.
fn parallaxOf(lookup: Lookup, place: vec2f, drift: vec2f, steps: f32) -> vec2f {
  var sunk = 0.0;
  // How far the ray is above the relief, now and one step before.
  var gaps = vec2f(1.0 - reliefAt(lookup, place).a, 1.0);
  while (gaps.x > 0.0 && sunk < 1.0) {
    sunk += 1.0 / steps;
    gaps = vec2f(1.0 - sunk - reliefAt(lookup, place + sunk * drift).a, gaps.x);
  }
  return place + drift * (sunk + min(gaps.x, 0.0) / max(gaps.y - gaps.x, 1e-6) / steps);
}

// `drift` is how far the view runs along the surface for each unit that it sinks.
fn addProjection(axis: i32, weight: f32, drift: vec3f, alongX: vec3f, alongY: vec3f) {
  let first = select(select(6, 3, fragmentInputs.vMapNormal.y > 0.0), 0, axis != 1);
  let color = uniforms.mapLayers[first];
  let shape = uniforms.mapLayers[first + 1];
  let parts = uniforms.mapLayers[first + 2];
  let projection = projectionAlong(axis);
  var lookup = Lookup(i32(parts.x), (projection * alongX).xy * shape.xy, (projection * alongY).xy * shape.xy, 0.0);
  lookup.level = log2(max(length(lookup.alongX), length(lookup.alongY)) / parts.w + 1e-6) - 0.5;
  var place = (projection * fragmentInputs.vMapPoint).xy * shape.xy;
  if (shape.z > 0.0) { place = parallaxOf(lookup, place, shape.z * (projection * drift).xy * shape.xy, parts.z); }
  let relief = reliefAt(lookup, place);
  var gradient = (2.0 * relief.xy - 1.0) * vec2f(-1.0, 1.0) / max(2.0 * relief.z - 1.0, 0.2) / shape.xy;
  if (parts.y == 0.0) {
    let reach = max(length(lookup.alongX), parts.w);
    let ahead = vec2f(reliefAt(lookup, place + vec2f(reach, 0.0)).a, reliefAt(lookup, place + vec2f(0.0, reach)).a);
    gradient = shape.z * (ahead - relief.a) / reach;
  }
  let albedo = textureSampleGrad(mapColors, mapColorsSampler, place, lookup.layer, lookup.alongX, lookup.alongY).rgb;
  mapped.color += weight * color.a * vec4f(color.rgb * albedo, 1.0);
  mapped.tint += weight * (1.0 - color.a) * color.rgb;
  mapped.roughness += weight * step(0.0, shape.w) * vec2f(shape.w, 1.0);
  mapped.slope += weight * vec2f(dot(gradient, lookup.alongX), dot(gradient, lookup.alongY));
}

// Sets `mapped`, and returns the normal as the relief tilts it. All three are in the world.
fn applyMaps(normal: vec3f, position: vec3f, toEye: vec3f) -> vec3f {
  let alongX = dpdx(fragmentInputs.vMapPoint);
  let alongY = dpdy(fragmentInputs.vMapPoint);
  let worldPerUnit = length(fwidth(position)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  // Screen derivatives carry the view from the world into the model, whatever has moved, skinned or mirrored it.
  let aside = (dot(toEye, normal) * normal - toEye) / max(dot(toEye, normal), 0.2);
  let acrossX = cross(dpdy(position), normal);
  let acrossY = cross(normal, dpdx(position));
  let area = dot(dpdx(position), acrossX);
  let drift = worldPerUnit * (dot(aside, acrossX) * alongX + dot(aside, acrossY) * alongY) * sign(area) / max(abs(area), 1e-18);
  var weights = max(triplanarWeights(fragmentInputs.vMapNormal) - 0.05, vec3f(0.0));
  weights /= weights.x + weights.y + weights.z;
  mapped = Mapped(vec4f(0.0), vec3f(0.0), vec2f(0.0), vec2f(0.0));
  for (var axis = 0; axis < 3; axis++) {
    if (weights[axis] > 0.0) { addProjection(axis, weights[axis], drift, alongX, alongY); }
  }
  return tilted(normal, position, mapped.slope * worldPerUnit);
}
