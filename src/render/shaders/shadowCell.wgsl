// Copies a light's view of the scene's depth to its cell of the shadow atlas.

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  fragmentOutputs.color = vec4f(sceneDepthAt(pixelAt(fragmentInputs.position.xy)));
}
