// A procedural material on a mesh.
// Uniforms of CoatPlugin: coatOrigin

// The point in texture space less `coatOrigin`, which keeps it precise far from the world's origin; then its own seed.
varying vec4 vCoatPoint;
varying vec3 vCoatNormal;

Finish coatFinish;

// Sets `coatFinish`, and returns the normal as the relief tilts it.
vec3 applyCoat(vec3 normal, vec3 position) {
  float seed = 16.0 * float(int(coatOrigin.w + round(vCoatPoint.w)) & 0xfffff);
  Spot spot = Spot(vCoatPoint.xyz + coatOrigin.xyz, dFdx(vCoatPoint.xyz), dFdy(vCoatPoint.xyz), seed);
  coatFinish = finishAt(spot, vCoatNormal);
#ifdef COAT_BUMP
  float worldPerUnit = length(fwidth(position)) / max(length(abs(spot.alongX) + abs(spot.alongY)), 1e-18);
  vec2 slope = vec2(dot(coatFinish.slope, spot.alongX), dot(coatFinish.slope, spot.alongY));
  return tilted(normal, position, slope * coat[1].w * worldPerUnit);
#else
  return normal;
#endif
}

// The Blinn-Phong strength and exponent whose highlight is like a microfacet surface's (Walter and others, 2007).
vec4 coatHighlight() {
  float roughness = max(coatFinish.surface.x, 0.01);
  return vec4(vec3(0.5 * (1.0 - roughness) * (1.0 - roughness)), clamp(2.0 / pow(roughness, 4.0) - 2.0, 1.0, 2048.0));
}
