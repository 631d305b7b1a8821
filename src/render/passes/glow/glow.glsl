// Lays marched media over a GlowLayer's texture. The layer blurs it, so plain filtering will do for upsampling.

#include "../../../gpu/shaders/mapping.glsl"
#include "instance.glsl"
#import { glowTargetUniforms as target } from "uniforms.ts"

uniform sampler2D marchedColors;

void main() {
  vec2 texel = clamp(remap(gl_FragCoord.xy, instance.texelFromPixel), instance.firstTexel, instance.lastTexel);
  vec4 color = textureLod(marchedColors, texel * target.uvPerTexel, 0.0);
  gl_FragColor = instance.visibility * vec4(instance.intensity * color.rgb, color.a);
}
