// Empties a tile that triangles will cover only part of.

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  fragmentOutputs.fragData0 = vec4f(0.0);
  fragmentOutputs.fragData1 = vec4f(0.0, 1.0, 0.0, 0.0);
  fragmentOutputs.fragDepth = 1.0;
}
