// An image that turbulence has shifted.

uniform sampler2D coatTable;

Finish patternAt(Spot spot) {
  vec4 x = turbulenceAt(spot, 0.0).sum;
  vec4 y = turbulenceAt(spot, 1.0).sum;
  float alpha = 0.5 * coat[4].z;
  vec2 aspect = vec2(1.0, coat[4].x);
  vec2 alongX = spot.alongX.xy + alpha * vec2(dot(x.xyz, spot.alongX), dot(y.xyz, spot.alongX));
  vec2 alongY = spot.alongY.xy + alpha * vec2(dot(x.xyz, spot.alongY), dot(y.xyz, spot.alongY));
  vec4 color = textureGrad(coatTable, (spot.point.xy + alpha * vec2(x.w, y.w)) * aspect, alongX * aspect, alongY * aspect);
  return Finish(color, coat[1].xyz, x.xyz);
}
