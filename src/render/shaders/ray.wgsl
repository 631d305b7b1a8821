// The part of a pixel's ray that can hold the medium. In eye space z is the depth, whatever the camera.

var sceneDepth: texture_2d<f32>;
var hullCrossings: texture_2d<f32>;
// Each is a scale in xy and an offset in zw.
uniform pixelFromTexel: vec4f;
uniform originFromPixel: vec4f;
uniform slopeFromPixel: vec4f;
uniform unitFromEye: mat4x4f;
uniform halfSize: vec3f;
// The near and far planes, and the factor that turns the stored scene depth into eye space.
uniform viewDepths: vec3f;
uniform lastPixel: vec2f;
uniform clipPlane: vec4f;
// The depths at hull shares 0 and 1. They are equal where there is no hull.
uniform hullDepths: vec2f;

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
  sceneDepth: f32,
}

fn sceneDepthAt(pixel: vec2f) -> f32 {
  let stored = textureLoad(sceneDepth, vec2i(clamp(pixel, vec2f(0.0), uniforms.lastPixel)), 0).x * uniforms.viewDepths.z;
  return select(stored, uniforms.viewDepths.y, stored == 0.0);
}

// A pixel hidden at its centre may show through some of its MSAA samples, so it marches as far as its neighbours.
fn endDepthAt(pixel: vec2f, startDepth: f32) -> f32 {
  let depth = sceneDepthAt(pixel);
  if (depth > startDepth || any(uniforms.pixelFromTexel.xy != vec2f(1.0))) { return depth; }
  let across = max(sceneDepthAt(pixel + vec2f(1.0, 0.0)), sceneDepthAt(pixel - vec2f(1.0, 0.0)));
  return max(across, max(sceneDepthAt(pixel + vec2f(0.0, 1.0)), sceneDepthAt(pixel - vec2f(0.0, 1.0))));
}

// Narrows a range of depths to where `offset + depth * rate` is negative.
fn keepNegative(depths: vec2f, offset: f32, rate: f32) -> vec2f {
  if (rate == 0.0) { return select(depths, vec2f(depths.x), offset > 0.0); }
  return select(vec2f(max(depths.x, -offset / rate), depths.y), vec2f(depths.x, min(depths.y, -offset / rate)), rate > 0.0);
}

fn castRay(texel: vec2f) -> Ray {
  let pixel = texel * uniforms.pixelFromTexel.xy + uniforms.pixelFromTexel.zw;
  var ray: Ray;
  ray.origin = vec3f(pixel * uniforms.originFromPixel.xy + uniforms.originFromPixel.zw, 0.0);
  ray.slope = vec3f(pixel * uniforms.slopeFromPixel.xy + uniforms.slopeFromPixel.zw, 1.0);
  let origin = (uniforms.unitFromEye * vec4f(ray.origin, 1.0)).xyz;
  let slope = (uniforms.unitFromEye * vec4f(ray.slope, 0.0)).xyz;
  ray.unitsPerDepth = length(slope);
  // No part is left at 0, so that dividing by the heading is safe.
  ray.heading = select(slope / ray.unitsPerDepth, vec3f(1e-7), abs(slope) < vec3f(1e-7 * ray.unitsPerDepth));

  let middles = -origin / ray.heading;
  let halves = uniforms.halfSize / abs(ray.heading);
  let entries = (middles - halves) / ray.unitsPerDepth;
  let exits = (middles + halves) / ray.unitsPerDepth;
  var depths = vec2f(max(max(entries.x, entries.y), max(entries.z, uniforms.viewDepths.x)), min(min(exits.x, exits.y), exits.z));
  depths = keepNegative(depths, dot(uniforms.clipPlane, vec4f(ray.origin, 1.0)), dot(uniforms.clipPlane.xyz, ray.slope));
  ray.sceneDepth = endDepthAt(pixel, depths.x);
  ray.startDepth = depths.x;
  ray.start = origin + depths.x * slope;
  ray.length = max(min(depths.y, ray.sceneDepth) - depths.x, 0.0) * ray.unitsPerDepth;
  return ray;
}

// Four distances along the ray. It is inside the shape from x to y and from z to w, and outside beyond w.
// Before x and between y and z, only the medium can tell.
fn hullSpans(ray: Ray, texel: vec2f) -> vec4f {
  let range = uniforms.hullDepths;
  if (range.x == range.y) { return vec4f(ray.length); }
  let crossings = textureLoad(hullCrossings, vec2i(texel), 0);
  if (crossings.w == 0.0) { return vec4f(0.0); }
  var shares = vec4f(1.0 - crossings.xy, crossings.zw);
  // An exit with no entry before it: the ray starts inside. Half floats blur the order of the two at a silhouette.
  if (shares.x > shares.y + 0.002) { shares.x = 0.0; }
  var spans = clamp((mix(range.xxxx, range.yyyy, shares) - ray.startDepth) * ray.unitsPerDepth, vec4f(0.0), vec4f(ray.length));
  spans.y = max(spans.x, spans.y);
  spans.z = max(spans.y, spans.z);
  return spans;
}
