// cellAt of core/cellular.ts: the way from the nearest scattered point, and that point's own value.
fn cellAt(point: vec3f, time: f32, seed: f32) -> vec4f {
  var nearest = vec4f(2.0, 2.0, 2.0, 0.0);
  for (var i = 0; i < 27; i++) {
    let cube = floor(point) + vec3f(vec3i(i % 3, (i / 3) % 3, i / 9) - 1);
    let hash = scramble(cellKey(cube, seed));
    let randoms = vec4f(vec4i(vec4u(hash, hash << 8u, hash << 16u, hash << 24u))) / 4294967296.0;
    let offset = point - cube - abs(2.0 * fract(randoms.xyz + time / 4.0) - 1.0);
    if (dot(offset, offset) < dot(nearest.xyz, nearest.xyz)) { nearest = vec4f(offset, 2.0 * randoms.w); }
  }
  return nearest;
}
