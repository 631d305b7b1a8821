// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

#include "../medium.glsl"
#import { volumeUniforms as volume, VolumeLevel, int MAX_LEVELS } from "uniforms.ts"
#import { colorGridUniforms as colors } from "../uniforms.ts"
#import { float BRICK_CELLS, float BRICK_SIDE } from "../../../core/volume/pyramid.ts"
#import { float NO_BRICK } from "../../../core/volume/atlas.ts"
#import { float DISTANCE_UNIT } from "../../../core/volume/pageTable.ts"

uniform sampler3D pageTable;
uniform sampler3D brickAtlas;

// The ray's level.
float firstSlice = 0.0;
float pagesPerVoxel = 1.0;
vec3 lastPage = vec3(0.0);

// Neighbouring rays change level at different sizes, so that the change is a fade.
float beginRay(float pixelSize, float jitter) {
  float size = pixelSize * (1.0 - 0.35 * jitter);
  VolumeLevel level = volume.levels[0];
  for (int i = 1; i < MAX_LEVELS; i++) {
    if (size > volume.levels[i].pixelSize) level = volume.levels[i];
  }
  firstSlice = level.firstSlice;
  pagesPerVoxel = 1.0 / (BRICK_CELLS * level.voxelsPerSample);
  lastPage = max(volume.lastVoxel * pagesPerVoxel - 1e-3, 0.0);
  return level.voxelsPerSample / volume.levels[0].voxelsPerSample;
}

struct Page {
  // The point in pages, and the same kept within the volume.
  vec3 point;
  vec3 within;
  // Its brick's place in the atlas; or its one value, and NO_BRICK.
  vec3 brick;
  // How many levels coarser than the ray's its brick is.
  float levelsAbove;
  // The chessboard distance, in pages, to the nearest page that shows.
  float emptyRadius;
};

Page pageAt(vec3 point) {
  vec3 place = (point * volume.voxelsPerUnit + 0.5 * volume.lastVoxel) * pagesPerVoxel;
  vec3 within = clamp(place, vec3(0.0), lastPage);
  vec4 entry = texelFetch(pageTable, ivec3(within + vec3(0.0, 0.0, firstSlice)), 0) * 255.0;
  float emptyRadius = floor(entry.w / DISTANCE_UNIT + 0.01);
  return Page(place, within, entry.xyz, entry.w - DISTANCE_UNIT * emptyRadius, emptyRadius);
}

float valueIn(Page page) {
  sampleCount += 1.0;
  vec3 inBrick = fract(page.within * (float(32768u >> uint(page.levelsAbove + 0.5)) / 32768.0)) * BRICK_CELLS;
  vec3 texel = page.brick * vec3(1.0, BRICK_SIDE, BRICK_SIDE) + inBrick + 0.5;
  vec2 bytes = page.brick.z > NO_BRICK - 0.5 ? page.brick.xy / 255.0 : textureLod(brickAtlas, texel * volume.atlasTexelSize, 0.0).xy;
  return (bytes.x + bytes.y / 255.0) * volume.valueScale + volume.valueOffset;
}

// The distance to the far side of the cube of empty pages that is centred on this one.
float skipDistanceIn(Page page, vec3 heading) {
  vec3 unitsPerPage = 1.0 / (heading * volume.voxelsPerUnit * pagesPerVoxel);
  vec3 distances = (floor(page.within) + 0.5 - page.point) * unitsPerPage + (page.emptyRadius - 0.498) * abs(unitsPerPage);
  return page.emptyRadius > 0.0 ? min(distances.x, min(distances.y, distances.z)) : 0.0;
}

float skipDistanceAt(vec3 point, vec3 heading) {
  sampleCount += 1.0;
  return skipDistanceIn(pageAt(point), heading);
}

Sample sampleAt(vec3 point, vec3 heading, bool isInside) {
  Page page = pageAt(point);
  return Sample(valueIn(page), 1.0, skipDistanceIn(page, heading), 0.0, vec3(0.0));
}

#ifdef LIT
uniform sampler3D colorGrid;

// The gradient is from the four corners of a tetrahedron.
Appearance appearanceAt(vec3 point, Sample mean, vec3 color) {
  vec3 reach = 0.6 / (BRICK_CELLS * pagesPerVoxel * volume.voxelsPerUnit);
  vec3 fall = vec3(0.0);
  int i = 0;
  do {
    vec3 corner = vec3(ivec3(i & 1, i >> 1, (i ^ (i >> 1)) & 1)) * 2.0 - 1.0;
    fall -= corner * valueIn(pageAt(point + reach * corner));
    i++;
  } while (i < 4);
  vec3 outward = fall * volume.voxelsPerUnit;
  vec4 painted = colors.isUsed ? textureLod(colorGrid, point * colors.uvwPerUnit + 0.5, 0.0) : vec4(0.0);
#ifdef ISOSURFACE
  float surfaceness = 1.0;
#else
  float surfaceness = smoothstep(0.0, 0.03, length(fall));
#endif
  return Appearance(outward * surfaceness / max(length(outward), 1e-9), painted.a > 0.01 ? painted.rgb / painted.a : color, vec3(1.0));
}
#endif
