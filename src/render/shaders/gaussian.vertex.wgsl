// Elliptical weighted average splatting (Zwicker, Pfister, van Baar and Gross, 2001): one triangle round each Gaussian.

// The triangle's sides are this many standard deviations from the centre.
const REACH = 2.8;
// The variance of the low-pass filter, in texels squared, that keeps a distant splat from falling between pixels.
const FILTER = 0.3;

attribute position: f32;
var gaussians: texture_2d<f32>;
uniform eyeFromUnit: mat4x4f;
uniform clipFromEye: mat4x4f;
uniform clipPlanes: array<vec4f, 12>;
uniform clipPlaneCount: i32;
// Half the tile's size in texels, and 1 over the length in the world that extinction is given for.
uniform tileScale: vec3f;
uniform isShaded: i32;
// The place in the Gaussian in standard deviations, then its depth and its deviation in depth.
varying vKernel: vec4f;
// Its colour, and the optical depth through its centre.
varying vMatter: vec4f;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let index = i32(vertexInputs.position) >> 2u;
  let texel = vec2i(2 * (index & 1023), index >> 10u);
  let place = textureLoad(gaussians, texel, 0);
  let matter = textureLoad(gaussians, texel + vec2i(1, 0), 0);
  let center = uniforms.eyeFromUnit * vec4f(place.xyz, 1.0);
  let clip = uniforms.clipFromEye * center;
  var isCut = clip.w <= 0.0;
  for (var i = 0; i < uniforms.clipPlaneCount; i++) { isCut = isCut || dot(uniforms.clipPlanes[i], center) > 0.0; }

  // The Jacobians of the place in the tile, by unit space and by eye space.
  let rows = transpose(uniforms.clipFromEye);
  let eyeAcross = (rows[0].xyz - rows[3].xyz * clip.x / clip.w) * uniforms.tileScale.x / clip.w;
  let eyeUp = (rows[1].xyz - rows[3].xyz * clip.y / clip.w) * uniforms.tileScale.y / clip.w;
  let axes = mat3x3f(uniforms.eyeFromUnit[0].xyz, uniforms.eyeFromUnit[1].xyz, uniforms.eyeFromUnit[2].xyz);
  let across = place.w * (eyeAcross * axes);
  let up = place.w * (eyeUp * axes);
  // The Cholesky factor of the filtered covariance.
  let wide = sqrt(dot(across, across) + FILTER);
  let shear = dot(across, up) / wide;
  let tall = sqrt(dot(up, up) + FILTER - shear * shear);

  let turn = 2.0943951 * f32(i32(vertexInputs.position) & 3);
  let corner = 2.0 * REACH * vec2f(sin(turn), cos(turn));
  let offset = vec2f(wide * corner.x, shear * corner.x + tall * corner.y) / uniforms.tileScale.xy;
  let mass = matter.a * abs(determinant(axes)) * uniforms.tileScale.z;
  let toEye = -normalize(center.xyz);
  let color = select(matter.rgb, phong(matter.rgb, center.xyz, toEye, toEye, 0.0, vec4f(1.0)), uniforms.isShaded == 1);
  vertexOutputs.vKernel = vec4f(corner, center.z, place.w * length(vec3f(0.0, 0.0, 1.0) * axes));
  vertexOutputs.vMatter = vec4f(fogged(color, center.xyz), mass * length(cross(eyeAcross, eyeUp)) / (6.2831853 * wide * tall));
  vertexOutputs.position = select(vec4f(clip.xy / clip.w + offset, 0.5, 1.0), vec4f(2.0, 2.0, 0.5, 1.0), isCut);
}
