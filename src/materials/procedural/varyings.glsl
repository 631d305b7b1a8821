#include "../../babylon/shaders/material.glsl"
#import { placementUniforms as placement } from "uniforms.ts"

// The point in texture space, less `placement.origin`; and in w an instance's own seed.
varying vec4 vProceduralPoint;
varying vec3 vProceduralNormal;
