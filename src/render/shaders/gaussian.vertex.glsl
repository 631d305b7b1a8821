// Elliptical weighted average splatting (Zwicker, Pfister, van Baar and Gross, 2001): one triangle round each Gaussian.

// The triangle's sides are this many standard deviations from the centre.
const float REACH = 2.8;
// The variance of the low-pass filter, in texels squared, that keeps a distant splat from falling between pixels.
const float FILTER = 0.3;

attribute float position;
uniform highp sampler2D gaussians;
uniform mat4 eyeFromUnit;
uniform mat4 clipFromEye;
uniform vec4 clipPlanes[12];
uniform int clipPlaneCount;
// Half the tile's size in texels, and 1 over the length in the world that extinction is given for.
uniform vec3 tileScale;
uniform int isShaded;
// The place in the Gaussian in standard deviations, then its depth and its deviation in depth.
varying vec4 vKernel;
// Its colour, and the optical depth through its centre.
varying vec4 vMatter;

void main() {
  int index = int(position) >> 2u;
  ivec2 texel = ivec2(2 * (index & 1023), index >> 10u);
  vec4 place = texelFetch(gaussians, texel, 0);
  vec4 matter = texelFetch(gaussians, texel + ivec2(1, 0), 0);
  vec4 center = eyeFromUnit * vec4(place.xyz, 1.0);
  vec4 clip = clipFromEye * center;
  bool isCut = clip.w <= 0.0;
  for (int i = 0; i < clipPlaneCount; i++) isCut = isCut || dot(clipPlanes[i], center) > 0.0;

  // The Jacobians of the place in the tile, by unit space and by eye space.
  mat4 rows = transpose(clipFromEye);
  vec3 eyeAcross = (rows[0].xyz - rows[3].xyz * clip.x / clip.w) * tileScale.x / clip.w;
  vec3 eyeUp = (rows[1].xyz - rows[3].xyz * clip.y / clip.w) * tileScale.y / clip.w;
  mat3 axes = mat3(eyeFromUnit[0].xyz, eyeFromUnit[1].xyz, eyeFromUnit[2].xyz);
  vec3 across = place.w * (eyeAcross * axes);
  vec3 up = place.w * (eyeUp * axes);
  // The Cholesky factor of the filtered covariance.
  float wide = sqrt(dot(across, across) + FILTER);
  float shear = dot(across, up) / wide;
  float tall = sqrt(dot(up, up) + FILTER - shear * shear);

  float turn = 2.0943951 * float(int(position) & 3);
  vec2 corner = 2.0 * REACH * vec2(sin(turn), cos(turn));
  vec2 offset = vec2(wide * corner.x, shear * corner.x + tall * corner.y) / tileScale.xy;
  float mass = matter.a * abs(determinant(axes)) * tileScale.z;
  vec3 toEye = -normalize(center.xyz);
  vec3 color = isShaded == 1 ? phong(matter.rgb, center.xyz, toEye, toEye, 0.0, vec4(1.0)) : matter.rgb;
  vKernel = vec4(corner, center.z, place.w * length(vec3(0.0, 0.0, 1.0) * axes));
  vMatter = vec4(fogged(color, center.xyz), mass * length(cross(eyeAcross, eyeUp)) / (6.2831853 * wide * tall));
  gl_Position = isCut ? vec4(2.0, 2.0, 0.5, 1.0) : vec4(clip.xy / clip.w + offset, 0.5, 1.0);
}
