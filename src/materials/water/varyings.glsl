#include "../../babylon/shaders/material.glsl"
#import { waterUniforms as water } from "uniforms.ts"

// A pool's linear colour, and its clarity.
varying vec4 vWaterTint;
// The depth of the water under the surface, and the pool's ripples.
varying vec2 vWaterState;
