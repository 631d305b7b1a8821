attribute vec3 position;
uniform mat4 clipFromUnit;
uniform vec4 shareFromUnit;
varying float vShare;

void main() {
  vShare = dot(shareFromUnit, vec4(position, 1.0));
  gl_Position = clipFromUnit * vec4(position, 1.0);
}
