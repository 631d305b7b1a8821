// Triplanar maps in a PBRMaterial.

#include "maps.glsl"

#pragma hook
void beforeLights(inout vec3 normalW, vec3 viewDirectionW, inout vec3 surfaceAlbedo) {
  normalW = applyMaps(normalW, viewDirectionW);
  surfaceAlbedo = mappedOver(surfaceAlbedo, toLinearSpace(meanTintOf(mapped)), toLinearSpace(meanAlbedoOf(mapped)));
}

#pragma hook
void updateMetallicRoughness(inout vec2 metallicRoughness) {
  metallicRoughness.y = mapped.roughness.x + (1.0 - mapped.roughness.y) * metallicRoughness.y;
}
