// Elliptical weighted average splatting (Zwicker, Pfister, van Baar and Gross, 2001): one triangle round each Gaussian.

#include "varyings.glsl"
#include "../../lights/lighting.glsl"
#ifdef LAMPS
#include "../../../materials/lamps/mediumLamps.glsl"
#endif
#import { splatUniforms as splat, int GAUSSIANS_PER_ROW } from "uniforms.ts"
#import { clipUniforms as clip } from "../../view/uniforms.ts"

// The triangle's sides are this many standard deviations from the centre.
const float REACH = 2.8;
// The variance of the low-pass filter, in texels squared, that keeps a distant splat from falling between pixels.
const float FILTER = 0.3;

// 4 times the Gaussian's index, plus the triangle's corner.
attribute float position;
// For each: its centre and deviation, then its colour and mass.
uniform sampler2D gaussians;

void main() {
  int index = int(position) >> 2;
  ivec2 texel = ivec2(2 * (index % GAUSSIANS_PER_ROW), index / GAUSSIANS_PER_ROW);
  vec4 place = texelFetch(gaussians, texel, 0);
  vec4 matter = texelFetch(gaussians, texel + ivec2(1, 0), 0);
  mat4 eyeFromUnit = splat.eyeFromUnit;
  vec4 center = eyeFromUnit * vec4(place.xyz, 1.0);
  vec4 projected = splat.clipFromEye * center;
  bool isCut = projected.w <= 0.0;
  for (int i = 0; i < clip.sceneCount; i++) isCut = isCut || dot(clip.scene[i], center) > 0.0;
  for (int i = 0; i < clip.ownCount; i++) isCut = isCut || dot(clip.own[i], vec4(place.xyz, 1.0)) > 0.0;

  // The Jacobians of the place in the tile, by unit space and by eye space.
  mat4 rows = transpose(splat.clipFromEye);
  vec3 eyeAcross = (rows[0].xyz - rows[3].xyz * projected.x / projected.w) * splat.texelsPerClip.x / projected.w;
  vec3 eyeUp = (rows[1].xyz - rows[3].xyz * projected.y / projected.w) * splat.texelsPerClip.y / projected.w;
  mat3 axes = mat3(eyeFromUnit[0].xyz, eyeFromUnit[1].xyz, eyeFromUnit[2].xyz);
  vec3 across = place.w * (eyeAcross * axes);
  vec3 up = place.w * (eyeUp * axes);
  // The Cholesky factor of the filtered covariance.
  float wide = sqrt(dot(across, across) + FILTER);
  float shear = dot(across, up) / wide;
  float tall = sqrt(dot(up, up) + FILTER - shear * shear);

  float angle = 2.0943951 * float(int(position) & 3);
  vec2 corner = 2.0 * REACH * vec2(sin(angle), cos(angle));
  vec2 offset = vec2(wide * corner.x, shear * corner.x + tall * corner.y) / splat.texelsPerClip;
  float mass = matter.a * abs(determinant(axes)) * splat.extinctionScale;
  vec3 toEye = -normalize(center.xyz);
  vec3 color = shading.isLit ? litColorOf(Spot(center.xyz, toEye, toEye, vec3(0.0), 0.0, matter.rgb), vec4(1.0)) : matter.rgb;
  vKernel = vec4(corner, center.z, place.w * length(vec3(0.0, 0.0, 1.0) * axes));
  vMatter = vec4(fogged(color, center.xyz), mass * length(cross(eyeAcross, eyeUp)) / (6.2831853 * wide * tall));
  gl_Position = isCut ? vec4(2.0, 2.0, 0.5, 1.0) : vec4(projected.xy / projected.w + offset, 0.5, 1.0);
}
