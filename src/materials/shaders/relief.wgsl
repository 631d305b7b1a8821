// Tilts a normal by a height's screen derivatives (Morten Mikkelsen, 2010), which needs no tangents.
fn tilted(normal: vec3f, position: vec3f, slope: vec2f) -> vec3f {
  let acrossX = cross(dpdy(position), normal);
  let acrossY = cross(normal, dpdx(position));
  let area = dot(dpdx(position), acrossX);
  return normalize(max(abs(area), 1e-18) * normal - sign(area) * (slope.x * acrossX + slope.y * acrossY));
}
