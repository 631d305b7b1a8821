// Copies a light's view of the scene's depth to its cell of the shadow atlas.

#import { float SHADOW_CELL } from "uniforms.ts"
#import { cameraUniforms as camera } from "../view/uniforms.ts"

uniform sampler2D sceneDepth;

void main() {
  gl_FragColor = vec4(texelFetch(sceneDepth, ivec2(fract(gl_FragCoord.xy / SHADOW_CELL) * SHADOW_CELL), 0).x * camera.forward);
}
