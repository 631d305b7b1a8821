// The formulas of core/hypertexture/body.ts.

// Half the sides, and 1 for a box or 0 for an ellipsoid.
uniform vec4 bodySize;

vec4 boxAt(vec3 point) {
  vec3 beyond = abs(point) - bodySize.xyz;
  float nearest = max(beyond.x, max(beyond.y, beyond.z));
  vec3 way = sign(point) * (nearest > 0.0 ? max(beyond, vec3(0.0)) : step(vec3(nearest), beyond));
  return vec4(way / max(length(way), 1e-12), nearest > 0.0 ? -length(way) : -nearest);
}

vec4 ellipsoidAt(vec3 point) {
  vec3 scaled = (point + vec3(1e-9)) / bodySize.xyz;
  vec3 gradient = scaled / bodySize.xyz;
  float reach = length(scaled);
  return vec4(gradient, reach * (1.0 - reach)) / length(gradient);
}

// The way to the nearest surface, outward, and the distance inside it.
vec4 bodyAt(vec3 point) {
  return bodySize.w == 1.0 ? boxAt(point) : ellipsoidAt(point);
}
