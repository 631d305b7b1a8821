// The fields of core/hypertexture/vectorField.ts.

#import { VECTOR_FIELDS } from "../../../core/hypertexture/vectorField.ts"

// The direction in which carving moves a point, and the vector to where the field ends.
struct Pull {
  vec3 direction;
  vec3 offset;
};

vec3 directionOf(vec3 vector) {
  return vector / max(length(vector), 1e-12);
}

Pull constantPullAt(vec3 direction, vec3 point) {
  return Pull(direction, (0.5 - dot(direction, point)) * direction);
}

#ifdef GENERAL
uniform sampler3D vectorGrid;

Pull swirlAt(vec3 point, vec3 axis, float twist) {
  vec3 spoke = point - dot(axis, point) * axis;
  vec3 away = directionOf(spoke);
  vec3 around = cross(axis, away);
  float angle = twist * (1.0 - 2.0 * length(spoke));
  return Pull(directionOf(away + 2.0 * twist * length(spoke) * around), 0.5 * (cos(angle) * away + sin(angle) * around) - spoke);
}

// `field` is a direction, a centre or an axis, and then the twist.
Pull pullAt(int kind, vec4 field, vec3 point, vec4 body) {
  if (kind == VECTOR_FIELDS.nearest) return Pull(body.xyz, body.w * body.xyz);
  if (kind == VECTOR_FIELDS.constant) return constantPullAt(field.xyz, point);
  vec3 spoke = point - field.xyz;
  if (kind == VECTOR_FIELDS.radial) return Pull(directionOf(spoke), 0.5 * directionOf(spoke) - spoke);
  if (kind == VECTOR_FIELDS.swirl) return swirlAt(point, field.xyz, field.w);
  vec3 offset = textureLod(vectorGrid, point + 0.5, 0.0).xyz;
  return Pull(directionOf(offset), offset);
}
#endif
