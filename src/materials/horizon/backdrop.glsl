// Covers the sky where rock goes on beyond the meshes. A vertex's red is its ray's clearance of that rock.

#include "../../babylon/shaders/material.glsl"
#include "edgeColor.glsl"
#import { float SOLID_CLEARANCE, float FULL_CLEARANCE } from "../../core/terrain/horizonGrid.ts"

#pragma hook
void beforeFog(inout vec4 color) {
  color = vec4(edgeColorAt(vPositionW), 1.0 - smoothstep(SOLID_CLEARANCE, FULL_CLEARANCE, vColor.r));
}
