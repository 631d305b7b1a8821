#include "../../gpu/shaders/mapping.glsl"
#import { compositeUniforms as composite } from "uniforms.ts"

// The view's pixel, and in zw its texel in the slice's result.
varying vec4 vPixelAndTexel;
// The slice's visibility, its row in the table, its source, and how many neighbours it has.
flat varying vec4 vSlice;
