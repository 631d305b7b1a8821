// Blended by maximum, the channels keep the first entry, first exit, last entry and last exit. 0 means none.
varying vShare: f32;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let side = select(vec2f(0.0, 1.0), vec2f(1.0, 0.0), fragmentInputs.frontFacing);
  fragmentOutputs.color = vec4f(side * (1.0 - fragmentInputs.vShare), side * fragmentInputs.vShare);
}
