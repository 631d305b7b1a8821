#import { clipUniforms as clip } from "uniforms.ts"

// Narrows a range of depths to where `offset + depth * rate` is negative.
vec2 keepNegative(vec2 depths, float offset, float rate) {
  float crossing = -offset / (abs(rate) < 1e-12 ? 1e-12 : rate);
  return rate > -1e-12 ? vec2(depths.x, min(depths.y, crossing)) : vec2(max(depths.x, crossing), depths.y);
}

// Narrows the depths of a ray in eye space to what the scene's clip planes leave.
vec2 clipToScene(vec2 depths, vec3 origin, vec3 slope) {
  for (int i = 0; i < clip.sceneCount; i++) {
    depths = keepNegative(depths, dot(clip.scene[i], vec4(origin, 1.0)), dot(clip.scene[i].xyz, slope));
  }
  return depths;
}
