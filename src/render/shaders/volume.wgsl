// The model of core/volume/splatModel.ts, read through the table of core/volume/pageTable.ts.

const BRICK_CELLS = 8.0;
const NO_BRICK = 255.0;

var pageTable: texture_3d<f32>;
var brickAtlasSampler: sampler;
var brickAtlas: texture_3d<f32>;
uniform voxelsPerUnit: vec3f;
uniform lastVoxel: vec3f;
uniform atlasTexelSize: vec3f;
// For each level: its first slice in the table, the voxels per sample, and the pixel size that it starts to be used at.
uniform volumeLevels: array<vec4f, 4>;
// The scale and the offset from a stored value to the transfer table.
uniform valueWindow: vec2f;

// The ray's level.
var<private> firstSlice = 0.0;
var<private> pagesPerVoxel = 1.0;
var<private> lastPage = vec3f(0.0);

// Neighbouring rays change level at different sizes, so that the change is a fade.
fn beginRay(pixelSize: f32, jitter: f32) -> f32 {
  let size = pixelSize * (1.0 - 0.35 * jitter);
  var level = uniforms.volumeLevels[0];
  if (size > uniforms.volumeLevels[1].z) { level = uniforms.volumeLevels[1]; }
  if (size > uniforms.volumeLevels[2].z) { level = uniforms.volumeLevels[2]; }
  if (size > uniforms.volumeLevels[3].z) { level = uniforms.volumeLevels[3]; }
  firstSlice = level.x;
  pagesPerVoxel = 1.0 / (BRICK_CELLS * level.y);
  lastPage = max(uniforms.lastVoxel * pagesPerVoxel - 1e-3, vec3f(0.0));
  return level.y / uniforms.volumeLevels[0].y;
}

struct Page {
  // The point in pages, and the same kept within the volume.
  point: vec3f,
  within: vec3f,
  brick: vec3f,
  // How many levels above the ray's its splat is, and the distance in pages to the nearest page that shows.
  rise: f32,
  reach: f32,
}

fn pageAt(point: vec3f) -> Page {
  let place = (point * uniforms.voxelsPerUnit + 0.5 * uniforms.lastVoxel) * pagesPerVoxel;
  let within = clamp(place, vec3f(0.0), lastPage);
  let entry = textureLoad(pageTable, vec3i(within + vec3f(0.0, 0.0, firstSlice)), 0) * 255.0;
  let reach = floor(entry.w / 16.0 + 0.01);
  return Page(place, within, entry.xyz, entry.w - 16.0 * reach, reach);
}

fn valueIn(page: Page) -> f32 {
  sampleCount += 1.0;
  let inBrick = fract(page.within * (f32(32768u >> u32(page.rise + 0.5)) / 32768.0)) * BRICK_CELLS;
  let texel = page.brick * vec3f(1.0, BRICK_CELLS + 1.0, BRICK_CELLS + 1.0) + inBrick + 0.5;
  let bytes = select(textureSampleLevel(brickAtlas, brickAtlasSampler, texel * uniforms.atlasTexelSize, 0.0).xy, page.brick.xy / 255.0, page.brick.z > NO_BRICK - 0.5);
  return (bytes.x + bytes.y / 255.0) * uniforms.valueWindow.x + uniforms.valueWindow.y;
}

// The distance to the far side of the cube of clear pages that is centred on this one.
fn clearanceIn(page: Page, heading: vec3f) -> f32 {
  let unitsPerPage = 1.0 / (heading * uniforms.voxelsPerUnit * pagesPerVoxel);
  let distances = (floor(page.within) + 0.5 - page.point) * unitsPerPage + (page.reach - 0.498) * abs(unitsPerPage);
  return select(0.0, min(distances.x, min(distances.y, distances.z)), page.reach > 0.0);
}

fn clearanceAt(point: vec3f, heading: vec3f) -> f32 {
  sampleCount += 1.0;
  return clearanceIn(pageAt(point), heading);
}

fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe {
  let page = pageAt(point);
  return Probe(valueIn(page), 1.0, clearanceIn(page, heading), 0.0, vec3f(0.0));
}

#ifdef LIT
var colorGridSampler: sampler;
var colorGrid: texture_3d<f32>;
// The grid's coordinates per unit, and 1 to take the colour from it.
uniform colorSource: vec4f;

// The gradient from the four corners of a tetrahedron.
fn facingAt(point: vec3f, mean: vec4f, color: vec3f) -> Facing {
  let reach = 0.6 / (BRICK_CELLS * pagesPerVoxel * uniforms.voxelsPerUnit);
  var fall = vec3f(0.0);
  var i = 0;
  loop {
    let corner = vec3f(vec3i(i & 1, i >> 1u, (i ^ (i >> 1u)) & 1)) * 2.0 - 1.0;
    fall -= corner * valueIn(pageAt(point + reach * corner));
    i++;
    continuing { break if !(i < 4); }
  }
  let outward = fall * uniforms.voxelsPerUnit;
  let painted = select(vec4f(0.0), textureSampleLevel(colorGrid, colorGridSampler, point * uniforms.colorSource.xyz + 0.5, 0.0), uniforms.colorSource.w > 0.0);
#ifdef SOLID
  let definition = 1.0;
#else
  let definition = smoothstep(0.0, 0.03, length(fall));
#endif
  return Facing(outward * definition / max(length(outward), 1e-9), select(color, painted.rgb / painted.a, painted.a > 0.01), vec3f(1.0));
}
#endif
