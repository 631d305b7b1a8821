#import { hullUniforms as hull } from "uniforms.ts"

attribute vec3 position;
varying float vShare;

void main() {
  vShare = dot(hull.shareFromUnit, vec4(position, 1.0));
  gl_Position = hull.clipFromUnit * vec4(position, 1.0);
}
