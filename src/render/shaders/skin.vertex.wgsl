// Poses a hull, and gives each fragment the way back to the body at rest.

attribute position: vec3f;
attribute normal: vec3f;
attribute joints: vec4f;
attribute weights: vec4f;
// Three texels per joint: the rows of its matrix, in unit space.
var jointRows: texture_2d<f32>;
uniform eyeFromUnit: mat4x4f;
uniform clipFromEye: mat4x4f;
// How far matter can lie outside the mesh.
uniform hullMargin: f32;
// The point at rest, and its depth when posed.
varying vRestPoint: vec4f;
// What the eye's axes are at rest.
varying vRestX: vec3f;
varying vRestY: vec3f;
varying vRestZ: vec3f;

fn blendedRow(row: i32) -> vec4f {
  var sum = vec4f(0.0);
  for (var i = 0; i < 4; i++) { sum += vertexInputs.weights[i] * textureLoad(jointRows, vec2i(row, i32(vertexInputs.joints[i])), 0); }
  return sum;
}

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let eyeFromRest = uniforms.eyeFromUnit * transpose(mat4x4f(blendedRow(0), blendedRow(1), blendedRow(2), vec4f(0.0, 0.0, 0.0, 1.0)));
  let rest = vertexInputs.position + uniforms.hullMargin * vertexInputs.normal;
  let posed = eyeFromRest * vec4f(rest, 1.0);
  let x = eyeFromRest[0].xyz;
  let y = eyeFromRest[1].xyz;
  let z = eyeFromRest[2].xyz;
  let restFromEye = transpose(mat3x3f(cross(y, z), cross(z, x), cross(x, y))) * (1.0 / dot(x, cross(y, z)));
  vertexOutputs.vRestPoint = vec4f(rest, posed.z);
  vertexOutputs.vRestX = restFromEye[0];
  vertexOutputs.vRestY = restFromEye[1];
  vertexOutputs.vRestZ = restFromEye[2];
  vertexOutputs.position = uniforms.clipFromEye * posed;
}
