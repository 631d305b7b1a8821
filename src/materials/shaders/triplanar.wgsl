// Three flat projections, blended by the normal.

fn triplanarWeights(normal: vec3f) -> vec3f {
  var weights = max(abs(normalize(normal)) - 0.2, vec3f(0.0));
  weights *= weights * weights;
  return weights / (weights.x + weights.y + weights.z);
}

// Times a point, it gives the projection along an axis, with y running down walls. A slope times it goes back.
fn projectionAlong(axis: i32) -> mat3x3f {
  if (axis == 0) { return mat3x3f(vec3f(0.0), vec3f(0.0, -1.0, 0.0), vec3f(1.0, 0.0, 0.0)); }
  if (axis == 1) { return mat3x3f(vec3f(1.0, 0.0, 0.0), vec3f(0.0), vec3f(0.0, -1.0, 0.0)); }
  return mat3x3f(vec3f(1.0, 0.0, 0.0), vec3f(0.0, -1.0, 0.0), vec3f(0.0));
}
