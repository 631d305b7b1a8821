// The part of a pixel's ray that can hold the medium. In eye space z is the depth, whatever the camera.

uniform highp sampler2D sceneDepth;
uniform highp sampler2D hullCrossings;
// Each is a scale in xy and an offset in zw.
uniform vec4 pixelFromTexel;
uniform vec4 originFromPixel;
uniform vec4 slopeFromPixel;
uniform mat4 unitFromEye;
uniform vec3 halfSize;
// The near and far planes, and the factor that turns the stored scene depth into eye space.
uniform vec3 viewDepths;
uniform vec2 lastPixel;
uniform vec4 clipPlane;
// The depths at hull shares 0 and 1. They are equal where there is no hull.
uniform vec2 hullDepths;

struct Ray {
  // In eye space, the point at a depth is origin + depth * slope.
  vec3 origin;
  vec3 slope;
  // In unit space, the point at a distance is start + distance * heading.
  vec3 start;
  vec3 heading;
  float startDepth;
  float unitsPerDepth;
  float length;
  float sceneDepth;
};

float sceneDepthAt(vec2 pixel) {
  float stored = texelFetch(sceneDepth, ivec2(clamp(pixel, vec2(0.0), lastPixel)), 0).x * viewDepths.z;
  return stored == 0.0 ? viewDepths.y : stored;
}

// A pixel hidden at its centre may show through some of its MSAA samples, so it marches as far as its neighbours.
float endDepthAt(vec2 pixel, float startDepth) {
  float depth = sceneDepthAt(pixel);
  if (depth > startDepth || pixelFromTexel.xy != vec2(1.0)) return depth;
  float across = max(sceneDepthAt(pixel + vec2(1.0, 0.0)), sceneDepthAt(pixel - vec2(1.0, 0.0)));
  return max(across, max(sceneDepthAt(pixel + vec2(0.0, 1.0)), sceneDepthAt(pixel - vec2(0.0, 1.0))));
}

// Narrows a range of depths to where `offset + depth * rate` is negative.
vec2 keepNegative(vec2 depths, float offset, float rate) {
  if (rate == 0.0) return offset > 0.0 ? vec2(depths.x) : depths;
  return rate > 0.0 ? vec2(depths.x, min(depths.y, -offset / rate)) : vec2(max(depths.x, -offset / rate), depths.y);
}

Ray castRay(vec2 texel) {
  vec2 pixel = texel * pixelFromTexel.xy + pixelFromTexel.zw;
  Ray ray;
  ray.origin = vec3(pixel * originFromPixel.xy + originFromPixel.zw, 0.0);
  ray.slope = vec3(pixel * slopeFromPixel.xy + slopeFromPixel.zw, 1.0);
  vec3 origin = (unitFromEye * vec4(ray.origin, 1.0)).xyz;
  vec3 slope = (unitFromEye * vec4(ray.slope, 0.0)).xyz;
  ray.unitsPerDepth = length(slope);
  // No part is left at 0, so that dividing by the heading is safe.
  ray.heading = mix(slope / ray.unitsPerDepth, vec3(1e-7), lessThan(abs(slope), vec3(1e-7 * ray.unitsPerDepth)));

  vec3 middles = -origin / ray.heading;
  vec3 halves = halfSize / abs(ray.heading);
  vec3 entries = (middles - halves) / ray.unitsPerDepth;
  vec3 exits = (middles + halves) / ray.unitsPerDepth;
  vec2 depths = vec2(max(max(entries.x, entries.y), max(entries.z, viewDepths.x)), min(min(exits.x, exits.y), exits.z));
  depths = keepNegative(depths, dot(clipPlane, vec4(ray.origin, 1.0)), dot(clipPlane.xyz, ray.slope));
  ray.sceneDepth = endDepthAt(pixel, depths.x);
  ray.startDepth = depths.x;
  ray.start = origin + depths.x * slope;
  ray.length = max(min(depths.y, ray.sceneDepth) - depths.x, 0.0) * ray.unitsPerDepth;
  return ray;
}

// Four distances along the ray. It is inside the shape from x to y and from z to w, and outside beyond w.
// Before x and between y and z, only the medium can tell.
vec4 hullSpans(Ray ray, vec2 texel) {
  if (hullDepths.x == hullDepths.y) return vec4(ray.length);
  vec4 crossings = texelFetch(hullCrossings, ivec2(texel), 0);
  if (crossings.w == 0.0) return vec4(0.0);
  vec4 shares = vec4(1.0 - crossings.xy, crossings.zw);
  // An exit with no entry before it: the ray starts inside. Half floats blur the order of the two at a silhouette.
  if (shares.x > shares.y + 0.002) shares.x = 0.0;
  vec4 spans = clamp((mix(hullDepths.xxxx, hullDepths.yyyy, shares) - ray.startDepth) * ray.unitsPerDepth, 0.0, ray.length);
  spans.y = max(spans.x, spans.y);
  spans.z = max(spans.y, spans.z);
  return spans;
}
