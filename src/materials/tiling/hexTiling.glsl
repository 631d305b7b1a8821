// The model of core/material/tiledPhoto.ts.

#include "../../gpu/shaders/noise.glsl"
#include "../tiling.glsl"
#import { float BORDER, float LEAST_WEIGHT, float ROW_HEIGHT, float SALIENCE } from "../../core/material/tiling.ts"

// The three patches round a point: their columns and rows, and their weights, of which one or two are usually 0.
struct Corners {
  vec3 columns;
  vec3 rows;
  vec3 weights;
};

Corners cornersAt(Tiling tiling, vec2 uv) {
  vec2 point = uv * vec2(1.0, tiling.height / ROW_HEIGHT) / tiling.spacing;
  vec2 skewed = vec2(point.x - 0.5 * point.y, point.y);
  vec2 cell = floor(skewed);
  vec2 part = skewed - cell;
  float upper = float(part.x + part.y > 1.0);
  vec3 shares = mix(vec3(1.0 - part.x - part.y, part), vec3(part.x + part.y - 1.0, 1.0 - part.yx), upper);
  vec3 weights = pow(max(1.0 + (shares - max(shares.x, max(shares.y, shares.z))) / BORDER, 1e-3), vec3(tiling.sharpness));
  return Corners(cell.x + vec3(upper, 1.0, 0.0), cell.y + vec3(upper, 0.0, 1.0), weights * step(vec3(LEAST_WEIGHT), weights));
}

// 1 for the corner that has most weight, and 0 for the others. Taking them in that order lets a loop end early.
vec3 heaviestOf(vec3 weights) {
  float first = step(max(weights.y, weights.z), weights.x);
  float second = (1.0 - first) * step(weights.z, weights.y);
  return vec3(first, second, 1.0 - first - second);
}

// Where a patch has a point in the photo, and the matrix that takes directions there.
struct PhotoPatch {
  vec2 uv;
  mat2 turn;
};

PhotoPatch patchOf(Tiling tiling, vec2 uv, vec2 cell, float seed) {
  uint hash = scramble(cellKey(vec3(cell, 0.0), seed + 14.0));
  vec3 random = (vec3(uvec3(hash, hash >> 11, hash >> 22) & 1023u) + 0.5) / 1024.0;
  vec2 sides = vec2(1.0, tiling.height);
  vec2 along = tiling.margin > 0.0 ? random.xy * random.xy * (3.0 - 2.0 * random.xy) : random.xy;
  vec4 centers = vec4(tiling.margin + along * (sides - 2.0 * tiling.margin), tiling.spacing * vec2(cell.x + 0.5 * cell.y, ROW_HEIGHT * cell.y));
  centers = floor(centers * tiling.texelsPerWidth + 0.37) / (tiling.texelsPerWidth * sides.xyxy);
#if defined(PROCEDURAL_TURNED) || defined(MAPS_TILED)
  float angle = tiling.rotation * (2.0 * random.z - 1.0);
  vec2 axis = vec2(cos(angle), sin(angle));
  mat2 turn = mat2(vec2(axis.x, axis.y / tiling.height), vec2(-axis.y * tiling.height, axis.x));
#else
  mat2 turn = mat2(vec2(1.0, 0.0), vec2(0.0, 1.0));
#endif
  return PhotoPatch(centers.xy + turn * (uv - centers.zw), turn);
}

// The factor by which a patch wins the border where it has this colour.
float salienceOf(Tiling tiling, vec3 color) {
  return exp2(SALIENCE * min(abs(dot(color - tiling.mean.rgb, vec3(1.0 / 3.0))) / tiling.deviation, 4.0));
}

struct PatchBlend {
  // The weighted sum of the differences from the mean, and the sum of the squared weights.
  vec4 sum;
  float squares;
  vec4 least;
  vec4 greatest;
};

PatchBlend emptyBlend() {
  return PatchBlend(vec4(0.0), 0.0, vec4(1.0), vec4(0.0));
}

PatchBlend withPatch(PatchBlend blend, Tiling tiling, vec4 value, float weight) {
  return PatchBlend(blend.sum + weight * (value - tiling.mean), blend.squares + weight * weight, min(blend.least, value), max(blend.greatest, value));
}

// It keeps the variance, within the values that were blended.
vec4 blendedBy(PatchBlend blend, Tiling tiling) {
  return clamp(tiling.mean + blend.sum * inversesqrt(blend.squares), blend.least, blend.greatest);
}
