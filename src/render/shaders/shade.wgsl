// What a ray makes of the matter that it finds, and how that is stored.

uniform isShaded: i32;
// The samples per ray that show as white on the heat map, or 0 for the picture itself.
uniform heatScale: f32;

fn shade(distance: f32, color: vec3f, here: Probe) -> vec3f {
  let point = ray.origin + depthAt(distance) * ray.slope;
#ifdef LIT
  let facing = facingAt(pointAt(distance), vec4f(here.outward, here.depth), color);
  if (uniforms.isShaded == 0) { return fogged(facing.color, point); }
  let definition = length(facing.outward);
  var normal = facing.outward * unitAxes;
  normal /= max(length(normal), 1e-20);
  var unshadowed = vec4f(1.0);
#ifdef SHADOWED
  unshadowed = unshadowedAt(pointAt(distance), point, definition * normal, here);
#endif
  let lit = phong(facing.color, point, -normalize(ray.slope), normal, definition, unshadowed);
  return fogged(facing.exposure * lit + emissionAt(here.value) * facing.color, point);
#else
  return fogged(color, point);
#endif
}

// Black through blue, red and yellow to white, by the logarithm of the count.
fn heatOf(count: f32) -> vec4f {
  let heat = 4.0 * log2(1.0 + count) / log2(1.0 + uniforms.heatScale);
  return vec4f(saturate(vec3f(heat - 1.0, heat - 2.0, max(min(heat, 2.0 - heat), heat - 3.0))), 1.0) * min(count, 1.0);
}

// Three shares in one float, a byte each.
fn packShares(shares: vec3f) -> f32 {
  return dot(floor(saturate(shares) * 255.0 + 0.5), vec3f(1.0, 256.0, 65536.0));
}

// The matter lies from `start` to `end`. The shares say how much of its light and of its optical depth are before each
// of profile.wgsl's knots.
fn store(color: vec4f, start: f32, end: f32, isCut: bool, lightShares: vec3f, depthShares: vec3f) {
  let endShare = saturate((depthAt(end) - uniforms.tileDepths.x) / (uniforms.tileDepths.y - uniforms.tileDepths.x));
  let ending = 2048.0 * min(sampleCount, 8190.0) + floor(2046.0 * endShare + 1.5);
  fragmentOutputs.fragData0 = select(color, heatOf(sampleCount), uniforms.heatScale > 0.0);
  fragmentOutputs.fragData1 = vec4f(depthAt(start), select(ending, -ending, isCut), packShares(lightShares), packShares(depthShares));
#ifdef SKINNED
  // Of the triangles on a pixel, the nearest that found matter wins.
  fragmentOutputs.fragDepth = select(0.95, 0.9 * saturate((depthAt(start) - uniforms.tileDepths.x) / (uniforms.tileDepths.y - uniforms.tileDepths.x)), color.a > 0.01);
#endif
}
