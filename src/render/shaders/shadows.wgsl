// What keeps a light from a point: the scene's shadow casters, and the medium's own matter nearby.

const SHADOW_CELL = 512.0;

var shadowCells: texture_2d<f32>;
// For each of the first four lights: its first cell, how many it has, and the light that is left in its shadows.
uniform shadowRuns: array<vec4f, 4>;
// For each cell, four planes in eye space: x, y and w in clip space, then the depth from the light.
uniform shadowPlanes: array<vec4f, 48>;
uniform shadowedCount: i32;
// How far to look for the medium's own matter, and with how many samples.
uniform selfShadow: vec2f;

fn litIn(corner: vec2f, texel: vec2f, depth: f32) -> f32 {
  let stored = textureLoad(shadowCells, vec2i(corner + clamp(texel, vec2f(0.0), vec2f(SHADOW_CELL - 1.0))), 0).x;
  return select(0.0, 1.0, stored == 0.0 || stored > depth);
}

fn projectInto(cell: i32, point: vec3f) -> vec4f {
  let whole = vec4f(point, 1.0);
  return vec4f(dot(uniforms.shadowPlanes[4 * cell], whole), dot(uniforms.shadowPlanes[4 * cell + 1], whole), dot(uniforms.shadowPlanes[4 * cell + 2], whole), dot(uniforms.shadowPlanes[4 * cell + 3], whole));
}

// The first of a light's cells that holds the point decides: a face of its cube, or the nearest of its cascades.
fn castShadowAt(light: i32, point: vec3f, normal: vec3f) -> f32 {
  var found = -1;
  for (var cell = i32(uniforms.shadowRuns[light].x + uniforms.shadowRuns[light].y) - 1; cell >= i32(uniforms.shadowRuns[light].x); cell--) {
    let clip = projectInto(cell, point);
    if (max(abs(clip.x), abs(clip.y)) <= clip.z) { found = cell; }
  }
  if (found < 0) { return 1.0; }
  let texelSize = 2.0 * projectInto(found, point).z / (SHADOW_CELL * length(uniforms.shadowPlanes[4 * found].xyz));
  let lifted = projectInto(found, point + 2.0 * texelSize * normal);
  let texel = (0.5 * lifted.xy / lifted.z + 0.5) * SHADOW_CELL - 0.5;
  let corner = vec2f(vec2i(found & 3, found >> 2u)) * SHADOW_CELL;
  let base = floor(texel);
  let depth = lifted.w - 2.0 * texelSize;
  let below = mix(litIn(corner, base, depth), litIn(corner, base + vec2f(1.0, 0.0), depth), texel.x - base.x);
  let above = mix(litIn(corner, base + vec2f(0.0, 1.0), depth), litIn(corner, base + 1.0, depth), texel.x - base.x);
  return mix(uniforms.shadowRuns[light].z, 1.0, mix(below, above, texel.y - base.y));
}

#ifndef MIST
// The vicinity shadows of the thesis's section 7.4. The samples are closest near the point, where they matter most.
fn selfShadowAt(start: vec3f, way: vec3f, here: Probe) -> f32 {
  var back = here;
#ifdef SOLID
  // The point is on the surface, and the way to the light starts outside.
  back.depth = min(back.depth, 0.0);
#endif
  var opticalDepth = 0.0;
  var done = 0.0;
  var i = 0.0;
  loop {
    i += 1.0;
    let share = i / uniforms.selfShadow.y;
    let distance = uniforms.selfShadow.x * share * (0.35 + 0.65 * share);
    let front = probe(start + distance * way, way, false);
    opticalDepth += slabBetween(back, front).a * (distance - done);
    back = front;
    done = distance;
    continuing { break if !(i < uniforms.selfShadow.y && opticalDepth < 5.0); }
  }
  return exp(-opticalDepth);
}
#endif

fn unshadowedAt(unitPoint: vec3f, point: vec3f, normal: vec3f, here: Probe) -> vec4f {
  var shares = vec4f(1.0);
  var i = 0;
  if (uniforms.shadowedCount == 0) { return shares; }
  loop {
    var share = castShadowAt(i, point, normal);
#ifndef MIST
    if (i < 2 && share > 0.0 && uniforms.selfShadow.y > 0.0) { share *= selfShadowAt(unitPoint, headingOf(unitAxes * wayToLight(i, point).xyz), here); }
#endif
    shares[i] = share;
    i++;
    continuing { break if !(i < uniforms.shadowedCount); }
  }
  return shares;
}
