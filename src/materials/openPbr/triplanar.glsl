// Triplanar maps in an OpenPBRMaterial.

#include "../triplanar/maps.glsl"

#pragma hook
void beforeLights(inout vec3 normalW, vec3 viewDirectionW, inout vec3 base_color, inout float specular_roughness) {
  normalW = applyMaps(normalW, viewDirectionW);
  base_color = mappedOver(base_color, toLinearSpace(meanTintOf(mapped)), vBaseWeight * toLinearSpace(meanAlbedoOf(mapped)));
  specular_roughness = mapped.roughness.x + (1.0 - mapped.roughness.y) * specular_roughness;
}
