#include "../../babylon/shaders/material.glsl"
#import { triplanarUniforms as triplanar } from "uniforms.ts"

// The point and the normal in the model's space.
varying vec3 vMapPoint;
varying vec3 vMapNormal;
