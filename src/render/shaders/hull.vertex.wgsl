attribute position: vec3f;
uniform clipFromUnit: mat4x4f;
uniform shareFromUnit: vec4f;
varying vShare: f32;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  vertexOutputs.vShare = dot(uniforms.shareFromUnit, vec4f(vertexInputs.position, 1.0));
  vertexOutputs.position = uniforms.clipFromUnit * vec4f(vertexInputs.position, 1.0);
}
