// Copies a light's view of the scene's depth to its cell of the shadow atlas.

#include "../view/camera.glsl"

void main() {
  gl_FragColor = vec4(sceneDepthAt(pixelAt(gl_FragCoord.xy)));
}
