// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

const BRICK_CELLS = 8.0;

var pageTable: texture_3d<f32>;
var brickAtlasSampler: sampler;
var brickAtlas: texture_3d<f32>;
uniform voxelsPerUnit: vec3f;
uniform lastVoxel: vec3f;
uniform lastPage: vec3f;
uniform atlasTexelSize: vec3f;

fn pageOf(voxel: vec3f) -> vec3f {
  return clamp(floor(voxel / BRICK_CELLS), vec3f(0.0), uniforms.lastPage);
}

fn valueIn(entry: vec4f, page: vec3f, voxel: vec3f) -> f32 {
  sampleCount += 1.0;
  if (entry.x < 0.0) { return entry.y; }
  let inBrick = clamp(voxel, vec3f(0.0), uniforms.lastVoxel) - page * BRICK_CELLS;
  let texel = entry.xyz * (BRICK_CELLS + 1.0) + inBrick + 0.5;
  return textureSampleLevel(brickAtlas, brickAtlasSampler, texel * uniforms.atlasTexelSize, 0.0).x;
}

// The distance to the far side of the cube of clear pages that is centred on this one.
fn clearanceFrom(page: vec3f, reach: f32, voxel: vec3f, heading: vec3f) -> f32 {
  let wall = (page + 0.5 + sign(heading) * (reach - 0.499)) * BRICK_CELLS;
  let distances = (wall - voxel) / (heading * uniforms.voxelsPerUnit);
  return min(distances.x, min(distances.y, distances.z));
}

fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe {
  let voxel = point * uniforms.voxelsPerUnit + 0.5 * uniforms.lastVoxel;
  let page = pageOf(voxel);
  let entry = textureLoad(pageTable, vec3i(page), 0);
  return Probe(valueIn(entry, page, voxel), 1.0, select(0.0, clearanceFrom(page, entry.w, voxel, heading), entry.w > 0.0));
}

// The gradient from the four corners of a tetrahedron.
fn facingAt(point: vec3f) -> Facing {
  var fall = vec3f(0.0);
  for (var i = 0u; i < 4u; i++) {
    let corner = vec3f(vec3u(i & 1u, i >> 1u, (i ^ (i >> 1u)) & 1u)) * 2.0 - 1.0;
    let voxel = point * uniforms.voxelsPerUnit + 0.5 * uniforms.lastVoxel + 0.6 * corner;
    let page = pageOf(voxel);
    fall -= corner * valueIn(textureLoad(pageTable, vec3i(page), 0), page, voxel);
  }
  let outward = fall * uniforms.voxelsPerUnit;
  return Facing(outward * smoothstep(0.0, 0.03, length(fall)) / max(length(outward), 1e-9), 1.0);
}
