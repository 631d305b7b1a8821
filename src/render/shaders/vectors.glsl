// The fields of core/hypertexture/vectorField.ts.

uniform sampler3D vectorGrid;

struct Pull {
  vec3 direction;
  vec3 offset;
};

vec3 directionOf(vec3 vector) {
  return vector / max(length(vector), 1e-12);
}

Pull swirlAt(vec3 point, vec3 axis, float twist) {
  vec3 spoke = point - dot(axis, point) * axis;
  vec3 away = directionOf(spoke);
  vec3 around = cross(axis, away);
  float turn = twist * (1.0 - 2.0 * length(spoke));
  return Pull(directionOf(away + 2.0 * twist * length(spoke) * around), 0.5 * (cos(turn) * away + sin(turn) * around) - spoke);
}

// `field` is a direction, a centre or an axis, and then the twist.
Pull pullAt(float kind, vec4 field, vec3 point, vec4 body) {
  if (kind == 0.0) return Pull(body.xyz, body.w * body.xyz);
  if (kind == 1.0) return Pull(field.xyz, (0.5 - dot(field.xyz, point)) * field.xyz);
  vec3 spoke = point - field.xyz;
  if (kind == 2.0) return Pull(directionOf(spoke), 0.5 * directionOf(spoke) - spoke);
  if (kind == 3.0) return swirlAt(point, field.xyz, field.w);
  vec3 offset = textureLod(vectorGrid, point + 0.5, 0.0).xyz;
  return Pull(directionOf(offset), offset);
}
