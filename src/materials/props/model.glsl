// A scattered model keeps the look of its own material.

#include "varyings.glsl"
