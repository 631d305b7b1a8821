// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

const float BRICK_CELLS = 8.0;

uniform sampler3D pageTable;
uniform sampler3D brickAtlas;
uniform vec3 voxelsPerUnit;
uniform vec3 lastVoxel;
uniform vec3 lastPage;
uniform vec3 atlasTexelSize;

vec3 pageOf(vec3 voxel) {
  return clamp(floor(voxel / BRICK_CELLS), vec3(0.0), lastPage);
}

float valueIn(vec4 entry, vec3 page, vec3 voxel) {
  sampleCount += 1.0;
  if (entry.x < 0.0) return entry.y;
  vec3 inBrick = clamp(voxel, vec3(0.0), lastVoxel) - page * BRICK_CELLS;
  return textureLod(brickAtlas, (entry.xyz * (BRICK_CELLS + 1.0) + inBrick + 0.5) * atlasTexelSize, 0.0).x;
}

// The distance to the far side of the cube of clear pages that is centred on this one.
float clearanceFrom(vec3 page, float reach, vec3 voxel, vec3 heading) {
  vec3 wall = (page + 0.5 + sign(heading) * (reach - 0.499)) * BRICK_CELLS;
  vec3 distances = (wall - voxel) / (heading * voxelsPerUnit);
  return min(distances.x, min(distances.y, distances.z));
}

Probe probe(vec3 point, vec3 heading, bool isInside) {
  vec3 voxel = point * voxelsPerUnit + 0.5 * lastVoxel;
  vec3 page = pageOf(voxel);
  vec4 entry = texelFetch(pageTable, ivec3(page), 0);
  return Probe(valueIn(entry, page, voxel), 1.0, entry.w > 0.0 ? clearanceFrom(page, entry.w, voxel, heading) : 0.0);
}

// The gradient from the four corners of a tetrahedron.
Facing facingAt(vec3 point) {
  vec3 fall = vec3(0.0);
  for (int i = 0; i < 4; i++) {
    vec3 corner = vec3(i & 1, i >> 1, (i ^ (i >> 1)) & 1) * 2.0 - 1.0;
    vec3 voxel = point * voxelsPerUnit + 0.5 * lastVoxel + 0.6 * corner;
    vec3 page = pageOf(voxel);
    fall -= corner * valueIn(texelFetch(pageTable, ivec3(page), 0), page, voxel);
  }
  vec3 outward = fall * voxelsPerUnit;
  return Facing(outward * smoothstep(0.0, 0.03, length(fall)) / max(length(outward), 1e-9), 1.0);
}
