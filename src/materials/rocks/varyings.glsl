#include "../../babylon/shaders/material.glsl"

// The point and the normal in the chunk's space. Each w has two of the palette's rocks: see `VertexRocks`.
varying vec4 vRockPoint;
varying vec4 vRockNormal;
varying vec4 vRockDepths;
