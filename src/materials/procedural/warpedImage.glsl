// An image that turbulence has shifted.

#include "pattern.glsl"

Finish patternAt(TexturePoint pixel) {
  vec4 x = turbulenceAt(pixel, 0.0).sum;
  vec4 y = turbulenceAt(pixel, 1.0).sum;
  float alpha = 0.5 * procedural.own.noiseAmplitude;
  vec2 aspect = vec2(1.0, procedural.own.aspect);
  vec2 alongX = pixel.alongX.xy + alpha * vec2(dot(x.xyz, pixel.alongX), dot(y.xyz, pixel.alongX));
  vec2 alongY = pixel.alongY.xy + alpha * vec2(dot(x.xyz, pixel.alongY), dot(y.xyz, pixel.alongY));
  vec4 color = textureGrad(proceduralTable, (pixel.point.xy + alpha * vec2(x.w, y.w)) * aspect, alongX * aspect, alongY * aspect);
  return Finish(color, procedural.own.surface, x.xyz);
}
