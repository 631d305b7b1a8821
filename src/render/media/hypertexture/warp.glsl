// What takes a point among bent strands to its place among upright ones.
struct Warp {
  vec3 shift;
  // The change of that shift for each unit farther out of the body.
  vec3 slope;
  // What bending has added to the strand's direction.
  vec3 turn;
};

Warp warpAt(vec3 point, vec4 body);

// A gradient among the upright strands, as it is among the bent ones.
vec3 warpedGradient(Warp warp, vec3 gradient, vec3 normal) {
  return gradient + dot(warp.slope, gradient) * normal;
}
