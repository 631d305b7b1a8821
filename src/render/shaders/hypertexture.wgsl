// The model of core/hypertexture/model.ts.

var shapeFieldSampler: sampler;
var shapeField: texture_3d<f32>;
var shapeTableSampler: sampler;
var shapeTable: texture_2d<f32>;
// xyz: field coordinates per unit. w: the least depth given to a point that the hull says is inside.
uniform fieldScale: vec4f;
// Amplitude, frequency, r and seed.
uniform layers: array<vec4f, 8>;
uniform layerCount: i32;
// The least and the most that the layers carve, and the depth above which all is clear.
uniform carving: vec3f;
uniform softness: f32;
uniform occlusion: f32;

fn shapeAt(point: vec3f) -> vec4f {
  sampleCount += 1.0;
  return textureSampleLevel(shapeField, shapeFieldSampler, point * uniforms.fieldScale.xyz + 0.5, 0.0);
}

// Equation 7.4, summed over the layers: the depth carved in w, and its gradient in xyz.
fn carvedAt(point: vec3f, shape: vec4f) -> vec4f {
  var carved = vec4f(0.0);
  for (var i = 0; i < uniforms.layerCount; i++) {
    let layer = uniforms.layers[i];
    let noise = simplexNoise((point + layer.z * shape.w * shape.xyz) * layer.y, layer.w);
    let entry = vec2f(noise.w * (127.5 / 256.0) + 0.5, (f32(i) + 0.5) / 8.0);
    let curve = textureSampleLevel(shapeTable, shapeTableSampler, entry, 0.0).xy;
    let gradient = noise.xyz - layer.z * dot(noise.xyz, shape.xyz) * shape.xyz;
    carved += layer.x * vec4f(0.5 * curve.y * layer.y * gradient, curve.x);
  }
  return carved;
}

fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe {
  let carving = uniforms.carving;
  let shape = shapeAt(point);
  let depth = select(shape.w, max(shape.w, uniforms.fieldScale.w), isInside);
  let clearance = select(carving.z - depth, 0.0, isInside && carving.z <= 0.0);
  var carved = carving.y;
  if (depth - carving.y < uniforms.softness && depth > carving.x) { carved = carvedAt(point, shape).w; }
  return Probe((depth - carved) / uniforms.softness, select(depth, 1.0, isInside), clearance);
}

fn facingAt(point: vec3f) -> Facing {
  let carving = uniforms.carving;
  let shape = shapeAt(point);
  let outward = shape.xyz + carvedAt(point, shape).xyz;
  let hollow = select(0.0, saturate((shape.w - carving.x) / (carving.y - carving.x)), carving.y > carving.x);
  return Facing(outward / max(length(outward), 0.25), 1.0 - uniforms.occlusion * hollow);
}
