#include "../../babylon/shaders/material.glsl"

#ifdef PROP_SHAPE
// A point for the noise, along the world's axes, and how much the vertex glows.
varying vec4 vPropPoint;
#endif
