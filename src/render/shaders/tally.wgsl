// One texel per tile: the mean samples of a spread of its rays.

const RAYS = 256.0;

var marchedDepths: texture_2d<f32>;
uniform tallyRects: array<vec4f, 64>;
uniform firstTally: f32;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let rect = uniforms.tallyRects[i32(fragmentInputs.position.x - uniforms.firstTally)];
  var sum = 0.0;
  // A Fibonacci lattice has no rows for a straight edge to line up with.
  for (var i = 0.5; i < RAYS; i += 1.0) {
    sum += samplesOf(textureLoad(marchedDepths, vec2i(rect.xy + rect.zw * vec2f(i / RAYS, fract(i * 0.618034))), 0));
  }
  fragmentOutputs.color = vec4f(sum / RAYS);
}
