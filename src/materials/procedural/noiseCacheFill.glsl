// One texel of the noise cache: the first octaves of `turbulenceOf` in turbulence.glsl, unfiltered.

#include "../../gpu/shaders/noise.glsl"
#import { cacheFillUniforms as fill } from "uniforms.ts"
#import { float CLIPMAP_SIDE, float VALUE_GAIN, float GRADIENT_GAIN } from "../../core/material/noiseClipmap.ts"

varying vec3 vAddress;

void main() {
  vec3 ahead = floor(vAddress) - fill.startAddress;
  vec3 point = (fill.start + (ahead - CLIPMAP_SIDE * floor((ahead + 0.5) / CLIPMAP_SIDE))) / fill.density;
  vec4 sum = vec4(0.0);
  float scale = 1.0;
  float weight = fill.firstWeight;
  float octave = 0.0;
  do {
    float texelSize = scale / fill.density;
    vec4 gain = 1.0 + vec4(vec3(GRADIENT_GAIN), VALUE_GAIN) * texelSize * texelSize;
    sum += weight * gain * vec4(vec3(scale), 1.0) * simplexNoise(point * scale + octaveShift(octave), fill.seed + octave);
    scale *= fill.frequencyFactor;
    weight *= fill.amplitudeFactor;
    octave += 1.0;
  } while (octave < fill.octaves);
  // The value comes first, for an atlas that has one channel.
  gl_FragColor = fill.zero + 0.5 * sum.wxyz / vec4(fill.valueRange, vec3(fill.gradientRange));
}
