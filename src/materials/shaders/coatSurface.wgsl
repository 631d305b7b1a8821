// A procedural material on a mesh.
// Uniforms of CoatPlugin: coatOrigin

// The point in texture space less `coatOrigin`, which keeps it precise far from the world's origin; then its own seed.
varying vCoatPoint: vec4f;
varying vCoatNormal: vec3f;

var<private> coatFinish: Finish;

// Sets `coatFinish`, and returns the normal as the relief tilts it.
fn applyCoat(normal: vec3f, position: vec3f) -> vec3f {
  let seed = 16.0 * f32(i32(uniforms.coatOrigin.w + round(fragmentInputs.vCoatPoint.w)) & 0xfffff);
  let spot = Spot(fragmentInputs.vCoatPoint.xyz + uniforms.coatOrigin.xyz, dpdx(fragmentInputs.vCoatPoint.xyz), dpdy(fragmentInputs.vCoatPoint.xyz), seed);
  coatFinish = finishAt(spot, fragmentInputs.vCoatNormal);
#ifdef COAT_BUMP
  let worldPerUnit = length(fwidth(position)) / max(length(abs(spot.alongX) + abs(spot.alongY)), 1e-18);
  let slope = vec2f(dot(coatFinish.slope, spot.alongX), dot(coatFinish.slope, spot.alongY));
  return tilted(normal, position, slope * uniforms.coat[1].w * worldPerUnit);
#else
  return normal;
#endif
}

// The Blinn-Phong strength and exponent whose highlight is like a microfacet surface's (Walter and others, 2007).
fn coatHighlight() -> vec4f {
  let roughness = max(coatFinish.surface.x, 0.01);
  return vec4f(vec3f(0.5 * (1.0 - roughness) * (1.0 - roughness)), clamp(2.0 / pow(roughness, 4.0) - 2.0, 1.0, 2048.0));
}
