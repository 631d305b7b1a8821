// Splats have been drawn already, in place of a hull. This only files them like any other medium's rays.

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  castRay();
  store(textureLoad(hullCrossings, vec2i(fragmentInputs.position.xy), 0), 0.0, ray.length, ray.isCut, KNOTS, KNOTS);
}
