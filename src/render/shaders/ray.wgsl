// The part of a pixel's ray that can hold the medium.

uniform unitFromEye: mat4x4f;
// In eye space. Their positive sides are cut away.
uniform clipPlanes: array<vec4f, 12>;
uniform clipPlaneCount: i32;
// The width of a pixel at depth 0, and its growth per unit of depth; then what shifts this frame's jitter.
uniform pixelSpread: vec3f;
uniform stepLength: f32;

struct Ray {
  // In eye space, the point at a depth is origin + depth * slope.
  origin: vec3f,
  slope: vec3f,
  // In unit space, the point at a distance is start + distance * heading.
  start: vec3f,
  heading: vec3f,
  startDepth: f32,
  unitsPerDepth: f32,
  length: f32,
  // Whether it ends on the scene's meshes.
  isCut: bool,
  // The hull says that it is inside the body from x to y and from z to w. Elsewhere only the medium can tell.
  spans: vec4f,
  jitter: f32,
  step: f32,
}

var<private> ray: Ray;
var<private> unitAxes: mat3x3f;

// Narrows a range of depths to where `offset + depth * rate` is negative.
fn keepNegative(depths: vec2f, offset: f32, rate: f32) -> vec2f {
  let crossing = -offset / select(rate, 1e-12, abs(rate) < 1e-12);
  return select(vec2f(max(depths.x, crossing), depths.y), vec2f(depths.x, min(depths.y, crossing)), rate > -1e-12);
}

// No part is left at 0, so that dividing by a heading is safe.
fn headingOf(slope: vec3f) -> vec3f {
  let heading = normalize(slope);
  return heading + 2e-7 * step(abs(heading), vec3f(1e-7));
}

#ifdef SKINNED
// The ray starts on a posed triangle, and runs straight on through the body at rest.
varying vRestPoint: vec4f;
varying vRestX: vec3f;
varying vRestY: vec3f;
varying vRestZ: vec3f;

fn enterBox() -> vec2f {
  unitAxes = mat3x3f(fragmentInputs.vRestX, fragmentInputs.vRestY, fragmentInputs.vRestZ);
  let slope = unitAxes * ray.slope;
  ray.unitsPerDepth = length(slope);
  ray.heading = headingOf(slope);
  ray.start = fragmentInputs.vRestPoint.xyz - fragmentInputs.vRestPoint.w * slope;
  return vec2f(fragmentInputs.vRestPoint.w, fragmentInputs.vRestPoint.w + 1.0 / ray.unitsPerDepth);
}

fn enterHull(depths: vec2f) -> vec2f {
  ray.spans = vec4f(depths.x, depths.x, -1.0, -1.0);
  return depths;
}
#else
var hullCrossings: texture_2d<f32>;
// The depths at hull shares 0 and 1, equal where there is no hull. z: for a hull with holes, how far in it is trusted.
uniform hullDepths: vec3f;
// Half the axes of the ellipsoid that cuts the box's corners off.
uniform boxRound: vec3f;

fn enterBox() -> vec2f {
  unitAxes = mat3x3f(uniforms.unitFromEye[0].xyz, uniforms.unitFromEye[1].xyz, uniforms.unitFromEye[2].xyz);
  let slope = unitAxes * ray.slope;
  ray.unitsPerDepth = length(slope);
  ray.heading = headingOf(slope);
  ray.start = (uniforms.unitFromEye * vec4f(ray.origin, 1.0)).xyz;
  let middles = (uniforms.boxCenter - ray.start) / ray.heading;
  let halves = uniforms.boxHalf / abs(ray.heading);
  let entries = middles - halves;
  let exits = middles + halves;
  let way = ray.heading / uniforms.boxRound;
  let toCenter = (uniforms.boxCenter - ray.start) / uniforms.boxRound;
  let middle = dot(toCenter, way) / dot(way, way);
  let miss = toCenter - middle * way;
  let reach = sqrt(max(1.0 - dot(miss, miss), 0.0) / dot(way, way));
  let entry = max(max(entries.x, entries.y), max(entries.z, middle - reach));
  return vec2f(entry, min(min(exits.x, exits.y), min(exits.z, middle + reach))) / ray.unitsPerDepth;
}

// Sets the spans, as depths, and narrows the range to the hull.
fn enterHull(depths: vec2f) -> vec2f {
  ray.spans = vec4f(-1.0);
  if (uniforms.hullDepths.x == uniforms.hullDepths.y) { return depths; }
  let crossings = textureLoad(hullCrossings, vec2i(fragmentInputs.position.xy), 0);
  if (crossings.z + crossings.w == 0.0) { return vec2f(depths.x); }
  let spans = mix(vec4f(uniforms.hullDepths.x), vec4f(uniforms.hullDepths.y), vec4f(1.0 - crossings.xy, crossings.zw));
  // Half floats blur the order of an entry and an exit at a silhouette.
  let blur = 0.002 * (uniforms.hullDepths.y - uniforms.hullDepths.x);
  let entersFirst = spans.x < spans.y + blur;
  // Only a ray that starts within the box can be inside one part of the body before it enters another.
  let first = select(depths.x, spans.x, entersFirst && depths.x > uniforms.viewDepths.x);
  if (uniforms.hullDepths.z == 0.0) {
    ray.spans = vec4f(select(depths.x, spans.x, entersFirst), spans.yzw);
    return vec2f(max(first, depths.x), min(spans.w, depths.y));
  }
  let ends = vec2f(min(spans.x, spans.y), max(spans.z, spans.w));
  ray.spans = ends.xxyy + vec4f(0.0, 1.0, -1.0, 0.0) * uniforms.hullDepths.z / ray.unitsPerDepth;
  return vec2f(max(first, depths.x), select(depths.y, min(ends.y + blur, depths.y), spans.w > spans.z - blur));
}
#endif

// A pixel hidden at its centre may show through some of its MSAA samples, so it marches as far as its neighbours.
fn endDepthAt(pixel: vec2f, startDepth: f32) -> f32 {
  let depth = sceneDepthAt(pixel);
  if (depth > startDepth || uniforms.pixelFromTexel.x * uniforms.pixelFromTexel.y != 1.0) { return depth; }
  let across = max(sceneDepthAt(pixel + vec2f(1.0, 0.0)), sceneDepthAt(pixel - vec2f(1.0, 0.0)));
  return max(across, max(sceneDepthAt(pixel + vec2f(0.0, 1.0)), sceneDepthAt(pixel - vec2f(0.0, 1.0))));
}

fn castRay() {
  let pixel = pixelAt(fragmentInputs.position.xy);
  ray.origin = originAt(pixel);
  ray.slope = slopeAt(pixel);
  let box = enterBox();
  var depths = enterHull(vec2f(max(box.x, uniforms.viewDepths.x), box.y));
  for (var i = 0; i < uniforms.clipPlaneCount; i++) {
    depths = keepNegative(depths, dot(uniforms.clipPlanes[i], vec4f(ray.origin, 1.0)), dot(uniforms.clipPlanes[i].xyz, ray.slope));
  }
  let endDepth = endDepthAt(pixel, depths.x);
  ray.isCut = endDepth < depths.y;
  ray.startDepth = min(depths.x, min(endDepth, uniforms.tileDepths.y));
  ray.start += ray.startDepth * ray.unitsPerDepth * ray.heading;
  ray.length = max(min(depths.y, endDepth) - depths.x, 0.0) * ray.unitsPerDepth;
  ray.spans = (ray.spans - ray.startDepth) * ray.unitsPerDepth;
  // Interleaved gradient noise (Jorge Jimenez, 2014) shifts each ray's steps, which turns bands into fine grain.
  ray.jitter = fract(52.9829189 * fract(dot(floor(pixel), vec2f(0.06711056, 0.00583715))) + uniforms.pixelSpread.z);
  // Between sparse rays that grain would be coarse enough to see.
  ray.jitter = mix(0.5, ray.jitter, min(2.0 / uniforms.pixelFromTexel.x, 1.0));
  ray.step = uniforms.stepLength * beginRay((uniforms.pixelSpread.x + uniforms.pixelSpread.y * ray.startDepth) * ray.unitsPerDepth, ray.jitter);
}

fn pointAt(distance: f32) -> vec3f {
  return ray.start + distance * ray.heading;
}

fn depthAt(distance: f32) -> f32 {
  return ray.startDepth + distance / ray.unitsPerDepth;
}

fn isInHull(distance: f32) -> bool {
  let sides = step(vec4f(-1e-5), (distance - ray.spans) * vec4f(1.0, -1.0, 1.0, -1.0));
  return sides.x * sides.y + sides.z * sides.w > 0.0;
}

// The nearest of some distances that lies beyond `distance`, or else the ray's end.
fn nextOf(stops: vec4f, distance: f32) -> f32 {
  let ahead = stops + 1e9 * step(stops, vec4f(distance + 1e-5));
  return min(min(min(ahead.x, ahead.y), min(ahead.z, ahead.w)), ray.length);
}

// Leaps through clear space, no farther than `limit`.
fn skipClear(start: f32, limit: f32) -> f32 {
  var distance = start;
  for (var i = 0; i < 256; i++) {
    let clearance = clearanceAt(pointAt(distance), ray.heading);
    distance += max(clearance, 0.0);
    if (clearance < 0.2 * ray.step || distance >= limit) { break; }
  }
  return min(distance, limit);
}
