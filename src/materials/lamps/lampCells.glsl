// Walks the lamps whose range holds a point: core/lampCells.ts.

#include "lampTable.glsl"
#import { lampUniforms as lamps, LAMP_LINES } from "uniforms.ts"
#import { int CELLS_ACROSS, int CELLS_UP } from "../../core/lampCells.ts"

int lampCursor;
// What `nextLamp` has found. The column is negative when none is left.
int lampColumn;
vec4 lampPlace;

void startLamps(vec3 point) {
  ivec3 cell = ivec3(floor(point * lamps.cellsPerUnit)) & ivec3(CELLS_ACROSS - 1, CELLS_UP - 1, CELLS_ACROSS - 1);
  lampCursor = listedNumber(cell.x + CELLS_ACROSS * (cell.y + CELLS_UP * cell.z));
}

// Takes the next of the list, and says whether it is a lamp that cannot light the point.
bool isNextPassed(vec3 point, vec3 normal) {
  lampColumn = listedNumber(lampCursor);
  lampCursor++;
  lampPlace = lampLine(max(lampColumn, 0), LAMP_LINES.place);
  vec3 offset = lampPlace.xyz - point;
  return lampColumn >= 0 && (dot(offset, offset) >= lampPlace.w * lampPlace.w || dot(offset, normal) < 0.0);
}

// As a `do` loop, this gives wrong lamps on Mesa and SwiftShader wherever neighbouring pixels leave it at different times.
// `normal` is 0 where there is no surface, and otherwise rules out the lamps behind it.
void nextLamp(vec3 point, vec3 normal) {
  bool isPassed = isNextPassed(point, normal);
  while (isPassed) isPassed = isNextPassed(point, normal);
}
