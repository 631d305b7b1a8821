#include "varyings.glsl"

attribute vec4 waterTint;
attribute vec2 waterState;

#pragma hook
void vertexEnd() {
  vWaterTint = water.isSubmerged ? water.tint : waterTint;
  vWaterState = water.isSubmerged ? vec2(0.0, water.ripples) : waterState;
}
