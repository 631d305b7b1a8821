#include "../../babylon/shaders/material.glsl"

// The albedo of what grows here, premultiplied by the share of the ground that it hides.
varying vec4 vGrowth;
