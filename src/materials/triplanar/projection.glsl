// Three flat projections, blended by the normal.

vec3 triplanarWeights(vec3 normal) {
  vec3 weights = max(abs(normalize(normal)) - 0.2, vec3(0.0));
  weights *= weights * weights;
  return weights / (weights.x + weights.y + weights.z);
}

// Times a point, it gives the projection along an axis, with y running down walls. A slope times it goes back.
mat3 projectionAlong(int axis) {
  if (axis == 0) return mat3(vec3(0.0), vec3(0.0, -1.0, 0.0), vec3(1.0, 0.0, 0.0));
  if (axis == 1) return mat3(vec3(1.0, 0.0, 0.0), vec3(0.0), vec3(0.0, -1.0, 0.0));
  return mat3(vec3(1.0, 0.0, 0.0), vec3(0.0, -1.0, 0.0), vec3(0.0));
}
