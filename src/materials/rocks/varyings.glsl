#include "../../babylon/shaders/material.glsl"

// There are only two, as for a procedural material, which leaves WebGPU room for as many shadows. Each w has two of the
// palette's rocks: see `VertexRocks`. The point is in the chunk's space, and the depths are less the fourth rock's.
varying vec4 vRockPoint;
varying vec4 vRockDepths;
