#include "varyings.glsl"
#import { hullTable as hulls } from "uniforms.ts"
#import { quadUniforms as quads } from "../../../gpu/uniforms.ts"

attribute vec3 position;

void main() {
  int row = quads.firstRow + gl_InstanceID;
  vShare = dot(hulls[row].shareFromUnit, vec4(position, 1.0));
  vTile = hulls[row].tile;
  vIsMirrored = float(hulls[row].isMirrored);
  gl_Position = hulls[row].clipFromUnit * vec4(position, 1.0);
}
