// Covers the part of a tile that bands.ts has found.

const BANDS = 32.0;

attribute position: vec3f;
// Each band's left and right, and how many bands more than 1 it is tall.
uniform bands: array<vec4f, 32>;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let band = uniforms.bands[i32(vertexInputs.position.z)];
  let height = vertexInputs.position.y * (1.0 + band.z);
  vertexOutputs.position = vec4f(mix(band.x, max(band.x, band.y), vertexInputs.position.x), 2.0 * height / BANDS - 1.0, 0.0, 1.0);
}
