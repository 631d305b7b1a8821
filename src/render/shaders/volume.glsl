// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

const float BRICK_CELLS = 8.0;
const float NO_BRICK = 255.0;

uniform sampler3D pageTable;
uniform sampler3D brickAtlas;
uniform vec3 voxelsPerUnit;
uniform vec3 lastVoxel;
uniform vec3 atlasTexelSize;
// For each level: its first slice in the table, the voxels per sample, and the pixel size that it starts to be used at.
uniform vec4 volumeLevels[4];
// The scale and the offset from a stored value to the transfer table.
uniform vec2 valueWindow;

// The ray's level.
float firstSlice = 0.0;
float pagesPerVoxel = 1.0;
vec3 lastPage = vec3(0.0);

// Neighbouring rays change level at different sizes, so that the change is a fade.
float beginRay(float pixelSize, float jitter) {
  float size = pixelSize * (1.0 - 0.35 * jitter);
  vec4 level = volumeLevels[0];
  if (size > volumeLevels[1].z) level = volumeLevels[1];
  if (size > volumeLevels[2].z) level = volumeLevels[2];
  if (size > volumeLevels[3].z) level = volumeLevels[3];
  firstSlice = level.x;
  pagesPerVoxel = 1.0 / (BRICK_CELLS * level.y);
  lastPage = max(lastVoxel * pagesPerVoxel - 1e-3, vec3(0.0));
  return level.y / volumeLevels[0].y;
}

struct Page {
  // The point in pages, and the same kept within the volume.
  vec3 point;
  vec3 within;
  vec3 brick;
  // How many levels above the ray's its splat is, and the distance in pages to the nearest page that shows.
  float rise;
  float reach;
};

Page pageAt(vec3 point) {
  vec3 place = (point * voxelsPerUnit + 0.5 * lastVoxel) * pagesPerVoxel;
  vec3 within = clamp(place, vec3(0.0), lastPage);
  vec4 entry = texelFetch(pageTable, ivec3(within + vec3(0.0, 0.0, firstSlice)), 0) * 255.0;
  float reach = floor(entry.w / 16.0 + 0.01);
  return Page(place, within, entry.xyz, entry.w - 16.0 * reach, reach);
}

float valueIn(Page page) {
  sampleCount += 1.0;
  vec3 inBrick = fract(page.within * (float(32768u >> uint(page.rise + 0.5)) / 32768.0)) * BRICK_CELLS;
  vec3 texel = page.brick * vec3(1.0, BRICK_CELLS + 1.0, BRICK_CELLS + 1.0) + inBrick + 0.5;
  vec2 bytes = page.brick.z > NO_BRICK - 0.5 ? page.brick.xy / 255.0 : textureLod(brickAtlas, texel * atlasTexelSize, 0.0).xy;
  return (bytes.x + bytes.y / 255.0) * valueWindow.x + valueWindow.y;
}

// The distance to the far side of the cube of clear pages that is centred on this one.
float clearanceIn(Page page, vec3 heading) {
  vec3 unitsPerPage = 1.0 / (heading * voxelsPerUnit * pagesPerVoxel);
  vec3 distances = (floor(page.within) + 0.5 - page.point) * unitsPerPage + (page.reach - 0.498) * abs(unitsPerPage);
  return page.reach > 0.0 ? min(distances.x, min(distances.y, distances.z)) : 0.0;
}

float clearanceAt(vec3 point, vec3 heading) {
  sampleCount += 1.0;
  return clearanceIn(pageAt(point), heading);
}

Probe probe(vec3 point, vec3 heading, bool isInside) {
  Page page = pageAt(point);
  return Probe(valueIn(page), 1.0, clearanceIn(page, heading), 0.0, vec3(0.0));
}

#ifdef LIT
uniform sampler3D colorGrid;
// The grid's coordinates per unit, and 1 to take the colour from it.
uniform vec4 colorSource;

// The gradient from the four corners of a tetrahedron.
Facing facingAt(vec3 point, vec4 mean, vec3 color) {
  vec3 reach = 0.6 / (BRICK_CELLS * pagesPerVoxel * voxelsPerUnit);
  vec3 fall = vec3(0.0);
  int i = 0;
  do {
    vec3 corner = vec3(ivec3(i & 1, i >> 1u, (i ^ (i >> 1u)) & 1)) * 2.0 - 1.0;
    fall -= corner * valueIn(pageAt(point + reach * corner));
    i++;
  } while (i < 4);
  vec3 outward = fall * voxelsPerUnit;
  vec4 painted = colorSource.w > 0.0 ? textureLod(colorGrid, point * colorSource.xyz + 0.5, 0.0) : vec4(0.0);
#ifdef SOLID
  float definition = 1.0;
#else
  float definition = smoothstep(0.0, 0.03, length(fall));
#endif
  return Facing(outward * definition / max(length(outward), 1e-9), painted.a > 0.01 ? painted.rgb / painted.a : color, vec3(1.0));
}
#endif
