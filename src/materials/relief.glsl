// Tilts a normal by a height's screen derivatives (Morten Mikkelsen, 2010), which needs no tangents.
vec3 tilted(vec3 normal, vec3 position, vec2 slope) {
  vec3 acrossX = cross(dFdy(position), normal);
  vec3 acrossY = cross(normal, dFdx(position));
  float area = dot(dFdx(position), acrossX);
  return normalize(max(abs(area), 1e-18) * normal - sign(area) * (slope.x * acrossX + slope.y * acrossY));
}
