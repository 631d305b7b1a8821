// What the view had drawn before the water, and rays through that.

#import { waterUniforms as water } from "uniforms.ts"

uniform sampler2D waterColors;
uniform sampler2D waterDepths;

const float FAR_AWAY = 1e5;
const int REFLECTION_STEPS = 20;

// In 0–1 across the view.
vec2 screenPlaceOf(vec3 offset) {
  vec4 clip = water.clipFromOffset * vec4(offset, 1.0);
  return 0.5 + 0.5 * clip.xy / max(clip.w, 1e-4);
}

float sceneDepthAt(vec2 place) {
  float depth = abs(texelFetch(waterDepths, ivec2(clamp(place, 0.0, 0.9999) * water.depthSize), 0).r);
  return depth > 0.0 ? depth : FAR_AWAY;
}

vec3 sceneColorAt(vec2 place) {
  vec2 inside = clamp(place, 0.5 / water.depthSize, 1.0 - 0.5 / water.depthSize);
  return textureLod(waterColors, inside * water.colorRect.xy + water.colorRect.zw, 0.0).rgb;
}

// 1 within the view, and 0 from its top and bottom on. Beyond its sides the last column stands in for a while.
float borderShareAt(vec2 place) {
  vec2 shares = smoothstep(vec2(-0.5, -0.05), vec2(0.0, 0.12), min(place, 1.0 - place));
  return shares.x * shares.y;
}

// How far a point is behind what shows at its pixel.
float gapBehindScene(vec3 offset) {
  return dot(water.ahead, offset) - sceneDepthAt(screenPlaceOf(offset));
}

// A screen-space reflection (Tiago Sousa, Nickolay Kasyan and Nicolas Schulz, 2011): steps that grow, and then bisection.
// Gives the place of the hit, how far to trust it, and its distance.
vec4 traceScreen(vec3 start, vec3 heading) {
  float near = 0.0;
  float far = 0.1 + 0.01 * length(start);
  bool isHit = false;
  for (int i = 0; i < REFLECTION_STEPS; i++) {
    float gap = gapBehindScene(start + far * heading);
    // A ray that is much deeper than the scene has passed behind something.
    isHit = gap > 0.0 && gap < 0.5 + 1.5 * (far - near);
    if (isHit) break;
    near = far;
    far = 1.3 * far + 0.05;
  }
  if (!isHit) {
    vec2 skyPlace = screenPlaceOf(FAR_AWAY * heading);
    return vec4(skyPlace, step(FAR_AWAY, sceneDepthAt(skyPlace)) * borderShareAt(skyPlace), far);
  }
  for (int k = 0; k < 5; k++) {
    float middle = 0.5 * (near + far);
    if (gapBehindScene(start + middle * heading) > 0.0) far = middle;
    else near = middle;
  }
  vec2 place = screenPlaceOf(start + far * heading);
  // A ray that has ended at the outline of something nearer would smear that over the water.
  float thickness = 0.2 + 0.06 * far;
  float nearness = 1.0 - smoothstep(thickness, 2.0 * thickness, gapBehindScene(start + far * heading));
  return vec4(place, nearness * borderShareAt(place), far);
}
