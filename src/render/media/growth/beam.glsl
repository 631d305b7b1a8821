// One beam for each square of rays finds the depth before which none of them meets growth (Samuli Laine and Tero Karras,
// 2010). It stores that depth, whether it has met any, and its samples.

#include "groundBody.glsl"
#include "../instance.glsl"
#include "../../view/camera.glsl"
#import { groundUniforms as ground } from "uniforms.ts"
#import { beamUniforms as beams, float BEAM } from "../../passes/march/uniforms.ts"

const float MOST_SAMPLES = 160.0;

// In unit space, the point at a depth is origin + depth * slope.
struct Line {
  vec3 origin;
  vec3 slope;
};

Line lineThrough(vec2 texel) {
  vec2 pixel = remap(texel, instance.pixelFromTexel);
  mat3 axes = transpose(mat3(instance.unitX.xyz, instance.unitY.xyz, instance.unitZ.xyz));
  return Line(axes * originAt(pixel) + vec3(instance.unitX.w, instance.unitY.w, instance.unitZ.w), axes * slopeAt(pixel));
}

vec3 pointOf(Line line, float depth) {
  return line.origin + depth * line.slope;
}

// The way from the beam's middle to one of its corners.
Line towards(vec2 corner, vec2 middle, Line axis) {
  Line edge = lineThrough(middle + 0.5 * BEAM * corner);
  return Line(edge.origin - axis.origin, edge.slope - axis.slope);
}

void main() {
  vec2 middle = instance.rect.xy + BEAM * (gl_FragCoord.xy - beams.rect.xy);
  Line axis = lineThrough(middle);
  Line rising = towards(vec2(1.0), middle, axis);
  Line falling = towards(vec2(1.0, -1.0), middle, axis);
  float speed = length(axis.slope) + max(length(rising.slope), length(falling.slope));
  float depth = instance.depths.x;
  float clearTo = depth;
  float samples = 0.0;
  bool isLive = false;
  while (depth < instance.depths.y && !isLive) {
    vec3 point = pointOf(axis, depth);
    vec3 a = pointOf(rising, depth);
    vec3 b = pointOf(falling, depth);
    float radius = max(length(a), length(b));
    float beyondRange = distance(point, ground.viewer) - ground.range - radius;
    float under = fieldAt(point).w;
    float room = max(beyondRange, -under - shellHeight() - radius);
    samples++;
    if (room < 0.1 * ground.voxel) {
      // Rock has stopped all its rays.
      if (under > radius + 0.25 * ground.voxel && radius < ground.voxel) break;
      // A texel's cover reaches a voxel each way, so none fits between the corners of a narrower beam.
      float cover = coverAt(point + a) + coverAt(point - a) + coverAt(point + b) + coverAt(point - b);
      isLive = cover > 0.0 || radius >= ground.voxel;
      samples += 2.0;
    }
    isLive = isLive || samples > MOST_SAMPLES;
    // The field is steeper than a distance in places, so a stride may have gone too far.
    clearTo = min(clearTo, depth + 2.0 * min(room, 0.0) / speed);
    if (isLive) break;
    clearTo = depth + max(room, 0.0) / speed;
    depth += (room < 0.1 * ground.voxel ? 0.4 * ground.voxel : room) / speed;
  }
  gl_FragColor = vec4(clearTo - 0.05 * ground.voxel / speed, float(isLive), samples, 0.0);
}
