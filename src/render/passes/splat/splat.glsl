#include "varyings.glsl"
#include "../../view/sceneDepth.glsl"
#import { splatUniforms as splat } from "uniforms.ts"

// The share of the Gaussian that lies before a depth, by a logistic approximation of its integral.
float shareBefore(float depth) {
  return 1.0 / (1.0 + exp(clamp(1.702 * (vKernel.z - depth) / vKernel.w, -30.0, 30.0)));
}

void main() {
  float visible = shareBefore(sceneDepthAt(remap(gl_FragCoord.xy, splat.pixelFromTexel))) - shareBefore(camera.near);
  // Lowering the kernel to 0 at the triangle's sides hides them, and scaling up keeps its mass.
  float kernel = 1.109 * max(exp(-0.5 * dot(vKernel.xy, vKernel.xy)) - 0.02, 0.0);
  gl_FragColor = (1.0 - exp(-vMatter.a * kernel * max(visible, 0.0))) * vec4(vMatter.rgb, 1.0);
}
