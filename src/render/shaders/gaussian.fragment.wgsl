varying vKernel: vec4f;
varying vMatter: vec4f;

// The share of the Gaussian that lies before a depth, by the logistic likeness of its integral.
fn shareBefore(depth: f32) -> f32 {
  return 1.0 / (1.0 + exp(clamp(1.702 * (fragmentInputs.vKernel.z - depth) / fragmentInputs.vKernel.w, -30.0, 30.0)));
}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let visible = shareBefore(sceneDepthAt(pixelAt(fragmentInputs.position.xy))) - shareBefore(uniforms.viewDepths.x);
  // Lowering it to 0 at the triangle's sides hides them, and scaling up keeps its mass.
  let kernel = 1.109 * max(exp(-0.5 * dot(fragmentInputs.vKernel.xy, fragmentInputs.vKernel.xy)) - 0.02, 0.0);
  fragmentOutputs.color = (1.0 - exp(-fragmentInputs.vMatter.a * kernel * max(visible, 0.0))) * vec4f(fragmentInputs.vMatter.rgb, 1.0);
}
