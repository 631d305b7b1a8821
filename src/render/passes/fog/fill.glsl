// Adds one FogVolume to a froxel. The ray's length within its shape is exact, so a thin volume falls between no slices.

#include "froxel.glsl"
#include "instance.glsl"
#include "../../view/clip.glsl"
#include "../../../gpu/shaders/noise4.glsl"
#import { densityUniforms as densities, MIST_SHAPES, float FILL_SCALE } from "uniforms.ts"

uniform sampler3D densityTexture;

// Albedo, and optical depth; then emission, and the anisotropy weighted by the albedo.
layout(location = 0) out vec4 filledMatter;
layout(location = 1) out vec4 filledGlow;

// Beyond this optical depth a slice is opaque, and sums could overflow a half float.
const float OPAQUE_DEPTH = 24.0;

// The depths between which `start + depth * rate` is within the shape, which is centred on 0.
vec2 depthsInShape(vec3 start, vec3 rate) {
  if (mist.shape == MIST_SHAPES.sphere) {
    float middle = -dot(start, rate) / dot(rate, rate);
    vec3 nearest = start + middle * rate;
    float reach = sqrt(max(mist.halfSides.x * mist.halfSides.x - dot(nearest, nearest), 0.0) / dot(rate, rate));
    return middle + vec2(-reach, reach);
  }
  vec3 inverse = 1.0 / (rate + 2e-12 * step(abs(rate), vec3(1e-12)));
  vec3 entries = -start * inverse - mist.halfSides * abs(inverse);
  vec3 exits = -start * inverse + mist.halfSides * abs(inverse);
  return vec2(max(max(entries.x, entries.y), entries.z), min(min(exits.x, exits.y), exits.z));
}

float edgeFadeAt(vec3 fromCenter) {
  vec3 inside = mist.halfSides - abs(fromCenter);
  float depth = mist.shape == MIST_SHAPES.box ? min(inside.x, min(inside.y, inside.z)) : mist.halfSides.x - length(fromCenter);
  return smoothstep(0.0, 1.0, depth / mist.edgeWidth + 1e-5 * mist.halfSides.x / mist.edgeWidth);
}

// What a ray crosses of the shape within a froxel's depths.
struct Crossing {
  // From the shape's centre.
  vec3 middle;
  float length;
  // The share of the froxel's depths, less what the border fades.
  float share;
};

Crossing crossingOf(Froxel froxel, vec2 pixelOffset) {
  vec3 origin = froxel.origin + vec3(pixelOffset * camera.originFromPixel.xy, 0.0);
  vec3 slope = froxel.slope + vec3(pixelOffset * camera.slopeFromPixel.xy, 0.0);
  mat3 axes = transpose(mat3(mist.localX.xyz, mist.localY.xyz, mist.localZ.xyz));
  vec3 start = axes * origin + vec3(mist.localX.w, mist.localY.w, mist.localZ.w) - mist.center;
  vec3 rate = axes * slope;
  vec2 inShape = depthsInShape(start, rate);
  vec2 depths = clipToScene(vec2(max(inShape.x, froxel.depths.x), min(inShape.y, froxel.depths.y)), origin, slope);
  float span = max(depths.y - depths.x, 0.0);
  vec3 middle = start + clamp(0.5 * (depths.x + depths.y), froxel.depths.x, froxel.depths.y) * rate;
  // Two-point Gauss quadrature, since a small volume may lie within one slice.
  float fade = 0.5 * (edgeFadeAt(middle - 0.2887 * span * rate) + edgeFadeAt(middle + 0.2887 * span * rate));
  return Crossing(middle, span * length(rate), fade * span / (froxel.depths.y - froxel.depths.x));
}

void main() {
  Froxel froxel = froxelAt(floor(gl_FragCoord.xy) - vTile.xy, vTile.z);
  // A hard border would show the columns as stairs, so it gets four rays on a rotated grid.
  bool isHard = mist.shape != MIST_SHAPES.level && mist.edgeWidth < 0.1 * min(mist.halfSides.x, min(mist.halfSides.y, mist.halfSides.z));
  float rays = isHard ? 4.0 : 1.0;
  vec2 offset = isHard ? vec2(0.125, 0.375) : vec2(0.0);
  float share = 0.0;
  float done = 0.0;
  Crossing crossing;
  do {
    crossing = crossingOf(froxel, offset / grid.columnFromPixel.xy);
    share += crossing.share / rays;
    offset = vec2(-offset.y, offset.x);
    done++;
  } while (done < rays);
  vec3 point = crossing.middle + mist.center;

  // Noise that is finer than the slices would only flicker, so it fades to its mean.
  float variation = mist.variation * clamp(2.0 - crossing.length * mist.frequency, 0.0, 1.0);
  share *= 1.0 + variation * clamp(2.5 * simplexNoise4(point * mist.frequency - mist.drift, mist.time, mist.seed).w, -1.0, 1.0);
  share *= exp(-max(mist.heightFalloff * point.y, 0.0));
  // A texture repeats through level mist, but must not wrap round the border of a box or a ball.
  vec3 place = point / mist.textureSides + 0.5;
  vec3 border = 0.5 / densities.size;
  share *= textureLod(densityTexture, mist.shape == MIST_SHAPES.level ? place : clamp(place, border, 1.0 - border), 0.0).x;

  float opticalDepth = FILL_SCALE * min(abs(mist.density) * share * froxel.thickness * length(froxel.slope), OPAQUE_DEPTH);
  filledMatter = opticalDepth * vec4(mist.albedo, 1.0);
  filledGlow = opticalDepth * vec4(mist.emission, mist.anisotropy * dot(mist.albedo, vec3(1.0)));
}
