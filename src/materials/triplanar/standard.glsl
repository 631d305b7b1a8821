// Triplanar maps in a StandardMaterial.

#include "maps.glsl"

// `baseColor` has the material's texture and vertex colours, which the maps' albedo must cover too.
#pragma hook
void beforeLights(inout vec3 normalW, vec3 viewDirectionW, inout vec3 diffuseColor, inout vec4 baseColor) {
  normalW = applyMaps(normalW, viewDirectionW);
  diffuseColor = mappedOver(diffuseColor * baseColor.rgb, meanTintOf(mapped), meanAlbedoOf(mapped));
  baseColor.rgb = vec3(1.0);
}
