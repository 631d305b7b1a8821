// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

#include "../medium.glsl"
#import { volumeUniforms as volume, VolumeLevel, int MAX_LEVELS } from "uniforms.ts"
#import { float BRICK_CELLS, float BRICK_SIDE } from "../../../core/volume/pyramid.ts"
#import { float NO_BRICK } from "../../../core/volume/atlas.ts"
#import { float CODE_UNIT } from "../../../core/volume/pageTable.ts"
#import { float SURFACE_FALL } from "../../../core/volume/step/probeMarch.ts"
#import { float GRADIENT_REACH } from "../../../core/volume/step/probeRays.ts"
#import { float ROUGHNESS_GRADES, float LEAST_ROUGHNESS, float STEP_TOLERANCE, float SHORTEST_STEP } from "../../../core/volume/step/roughness.ts"

uniform sampler3D pageTable;
uniform sampler3D brickAtlas;
#ifdef BLENDED
// The next frame of a series, which has the same pages.
uniform sampler3D nextPageTable;
uniform sampler3D nextBrickAtlas;
#endif

// The ray's level.
float firstSlice = 0.0;
float pagesPerVoxel = 1.0;
vec3 lastPage = vec3(0.0);
// The least width of one of its samples, in unit space.
float sampleWidth = 1.0;
// The distance along the ray in which it crosses a page on each axis. It is negative where the ray runs backwards.
vec3 unitsPerPage = vec3(1.0);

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
  sampleWidth = level.voxelsPerSample / max(volume.voxelsPerUnit.x, max(volume.voxelsPerUnit.y, volume.voxelsPerUnit.z));
  return level.voxelsPerSample / volume.levels[0].voxelsPerSample;
}

void aimRay(vec3 heading) {
  unitsPerPage = 1.0 / (heading * volume.voxelsPerUnit * pagesPerVoxel);
}

struct Page {
  // The point in pages, and the same kept within the volume.
  vec3 point;
  vec3 within;
  // Its brick's place in the atlas; or its one value, and NO_BRICK.
  vec3 brick;
  // How many levels coarser than the ray's its brick is.
  float levelsAbove;
  // Its grade of roughness, if it shows.
  float grade;
  // The chessboard distance, in pages, to the nearest page that shows.
  float emptyRadius;
  // How far along the ray it ends; or, if it is empty, the cube of empty pages that is centred on it.
  float exitDistance;
};

#ifdef BLENDED
vec4 nextEntryAt(vec3 within) {
  return texelFetch(nextPageTable, ivec3(within + vec3(0.0, 0.0, firstSlice)), 0) * 255.0;
}
#endif

Page pageAt(vec3 point) {
  vec3 place = (point * volume.voxelsPerUnit + 0.5 * volume.lastVoxel) * pagesPerVoxel;
  vec3 within = clamp(place, vec3(0.0), lastPage);
  vec4 entry = texelFetch(pageTable, ivec3(within + vec3(0.0, 0.0, firstSlice)), 0) * 255.0;
  float code = floor(entry.w / CODE_UNIT + 0.01);
  float levelsAbove = entry.w - CODE_UNIT * code;
#ifdef BLENDED
  // It shows if either frame does, and is as rough as the rougher.
  float nextCode = floor(nextEntryAt(within).w / CODE_UNIT + 0.01);
  code = max(code, nextCode) < ROUGHNESS_GRADES ? max(code, nextCode) : min(code, nextCode);
#endif
  float emptyRadius = max(code + 1.0 - ROUGHNESS_GRADES, 0.0);
  vec3 exits = (0.5 - fract(place)) * unitsPerPage + (max(emptyRadius, 1.0) - 0.499) * abs(unitsPerPage);
  return Page(place, within, entry.xyz, levelsAbove, code, emptyRadius, min(exits.x, min(exits.y, exits.z)));
}

// Where in the atlas a point of a brick lies, or its nearest sample.
vec3 texelOf(vec3 within, vec3 brick, float levelsAbove, bool isSnapped) {
  vec3 inBrick = fract(within * (float(32768u >> uint(levelsAbove + 0.5)) / 32768.0)) * BRICK_CELLS;
  return brick * vec3(1.0, BRICK_SIDE, BRICK_SIDE) + (isSnapped ? floor(inBrick + 0.5) : inBrick) + 0.5;
}

float readValue(Page page, bool isSnapped) {
  sampleCount += 1.0;
  vec3 texel = texelOf(page.within, page.brick, page.levelsAbove, isSnapped);
  vec2 bytes = page.brick.z > NO_BRICK - 0.5 ? page.brick.xy / 255.0 : textureLod(brickAtlas, texel * volume.atlasTexelSize, 0.0).xy;
  float value = (bytes.x + bytes.y / 255.0) * volume.valueScale + volume.valueOffset;
#ifdef BLENDED
  vec4 entry = nextEntryAt(page.within);
  texel = texelOf(page.within, entry.xyz, entry.w - CODE_UNIT * floor(entry.w / CODE_UNIT + 0.01), isSnapped);
  bytes = entry.z > NO_BRICK - 0.5 ? entry.xy / 255.0 : textureLod(nextBrickAtlas, texel * volume.nextAtlasTexelSize, 0.0).xy;
  value = mix(value, (bytes.x + bytes.y / 255.0) * volume.nextValueScale + volume.nextValueOffset, volume.nextShare);
#endif
  return value;
}

float valueIn(Page page) {
#ifdef NEAREST
  return readValue(page, true);
#else
  return readValue(page, false);
#endif
}

// The longest step, in samples, in a page whose matter shows through this transmittance.
float reachIn(Page page, float transmittance) {
#ifdef NEAREST
  return 0.0;
#else
  return inversesqrt(LEAST_ROUGHNESS / STEP_TOLERANCE * float(1 << int(page.grade)) * transmittance / instance.coarsening);
#endif
}

// The distance to the next plane of samples. The field bends only at those, so a ray that visits them all misses no peak.
float planeDistanceIn(Page page) {
#ifdef NEAREST
  // The field steps halfway between the planes, so the ray stops just beyond that.
  vec3 distances = (1.01 - fract(page.point * BRICK_CELLS * sign(unitsPerPage) + 0.5)) * abs(unitsPerPage);
#else
  vec3 distances = (1.03 - fract(page.point * BRICK_CELLS * sign(unitsPerPage) + 0.03)) * abs(unitsPerPage);
#endif
  return min(distances.x, min(distances.y, distances.z)) / BRICK_CELLS;
}

float skipDistanceIn(Page page) {
  return page.emptyRadius > 0.0 ? page.exitDistance : 0.0;
}

float skipDistanceAt(vec3 point, vec3 heading) {
  sampleCount += 1.0;
  return skipDistanceIn(pageAt(point));
}

Page sampledPage;

// Its skip distance is along the ray, whatever the heading. Shadow rays have no use for one.
Sample sampleAt(vec3 point, vec3 heading, bool isInside) {
  sampledPage = pageAt(point);
  return Sample(valueIn(sampledPage), 1.0, skipDistanceIn(sampledPage), 0.0, vec3(0.0));
}

float safeStride(float stride) {
  float beyond = stride > 1.01 * sampleWidth ? sampledPage.exitDistance : stride;
  float toPlane = planeDistanceIn(sampledPage);
  bool isRough = sampledPage.emptyRadius == 0.0 && reachIn(sampledPage, 1.0) < SHORTEST_STEP;
  return isRough ? (stride < 0.99 * sampleWidth ? min(stride, toPlane) : toPlane) : min(stride, beyond);
}

#ifdef LIT
uniform sampler3D colorGrid;

// The gradient is from the four corners of a tetrahedron.
Appearance appearanceAt(vec3 point, Sample mean, vec3 color) {
  vec3 reach = GRADIENT_REACH / (BRICK_CELLS * pagesPerVoxel * volume.voxelsPerUnit);
  vec3 fall = vec3(0.0);
  int i = 0;
  do {
    vec3 corner = vec3(ivec3(i & 1, i >> 1, (i ^ (i >> 1)) & 1)) * 2.0 - 1.0;
    fall -= corner * readValue(pageAt(point + reach * corner), false);
    i++;
  } while (i < 4);
  vec3 outward = fall * volume.voxelsPerUnit;
  vec3 place = point;
#ifdef NEAREST
  place = (floor(point * volume.voxelsPerUnit + 0.5 * volume.lastVoxel + 0.5) - 0.5 * volume.lastVoxel) / volume.voxelsPerUnit;
#endif
  vec4 painted = volume.hasColors ? textureLod(colorGrid, place * volume.colorsPerUnit + volume.colorsCenter, 0.0) : vec4(0.0);
#ifdef ISOSURFACE
  float surfaceness = 1.0;
#elif defined(NEAREST)
  // Any two labels meet in a surface, however close their numbers.
  float surfaceness = step(1e-5, length(fall));
#else
  float surfaceness = smoothstep(0.0, SURFACE_FALL, length(fall));
#endif
  return Appearance(outward * surfaceness / max(length(outward), 1e-9), painted.a > 0.01 ? painted.rgb / painted.a : color, vec3(1.0));
}
#endif
