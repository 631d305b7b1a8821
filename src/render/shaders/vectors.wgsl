// The fields of core/hypertexture/vectorField.ts.

var vectorGridSampler: sampler;
var vectorGrid: texture_3d<f32>;

struct Pull {
  direction: vec3f,
  offset: vec3f,
}

fn directionOf(vector: vec3f) -> vec3f {
  return vector / max(length(vector), 1e-12);
}

fn swirlAt(point: vec3f, axis: vec3f, twist: f32) -> Pull {
  let spoke = point - dot(axis, point) * axis;
  let away = directionOf(spoke);
  let around = cross(axis, away);
  let turn = twist * (1.0 - 2.0 * length(spoke));
  return Pull(directionOf(away + 2.0 * twist * length(spoke) * around), 0.5 * (cos(turn) * away + sin(turn) * around) - spoke);
}

// `field` is a direction, a centre or an axis, and then the twist.
fn pullAt(kind: f32, field: vec4f, point: vec3f, body: vec4f) -> Pull {
  if (kind == 0.0) { return Pull(body.xyz, body.w * body.xyz); }
  if (kind == 1.0) { return Pull(field.xyz, (0.5 - dot(field.xyz, point)) * field.xyz); }
  let spoke = point - field.xyz;
  if (kind == 2.0) { return Pull(directionOf(spoke), 0.5 * directionOf(spoke) - spoke); }
  if (kind == 3.0) { return swirlAt(point, field.xyz, field.w); }
  let offset = textureSampleLevel(vectorGrid, vectorGridSampler, point + 0.5, 0.0).xyz;
  return Pull(directionOf(offset), offset);
}
