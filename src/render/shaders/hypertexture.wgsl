// A carved body as a medium.

// This far inside the body the density is 1, and the noise is no longer needed for a normal.
const DEEP = 1.5;

// The depths in the body between which the carved surface lies; the depth above which all is clear; the softness.
uniform carving: vec4f;
// The least depth given to a point that the hull says is inside.
uniform hullDepth: f32;
uniform hollowTint: vec3f;
// The step that resolves the coarsest layer.
uniform longestStride: f32;
// The share of the body's distance that is safe to leap.
uniform leapShare: f32;
var<private> pixelSize = 0.0;

fn beginRay(size: f32, jitter: f32) -> f32 {
  pixelSize = size;
  return 1.0;
}

fn clearanceAt(point: vec3f, heading: vec3f) -> f32 {
  sampleCount += 1.0;
  return uniforms.leapShare * (uniforms.carving.z - bodyAt(point).w);
}

fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe {
  sampleCount += 1.0;
  let field = bodyAt(point);
  let body = vec4f(field.xyz, select(field.w, max(field.w, uniforms.hullDepth), isInside));
  var surface = vec4f(body.xyz, body.w - select(uniforms.carving.y, uniforms.carving.x, body.w < uniforms.carving.x));
  if (body.w > uniforms.carving.x - 0.02 && body.w < uniforms.carving.y + DEEP * uniforms.carving.w) { surface = morphedSurfaceAt(point, body); }
  let value = surface.w / uniforms.carving.w;
  let depth = body.w - min(uniforms.carving.x, 0.0);
  var clearance = select(uniforms.leapShare * (uniforms.carving.z - body.w), 0.0, isInside && uniforms.carving.z <= 0.0);
#ifdef SKINNED
  // A ray that has left the body at rest is done: what it meets next has triangles of its own.
  if (depth < -0.01 && dot(body.xyz, heading) > 0.0) { clearance = 2.0; }
#endif
  let outward = mix(surface.xyz, body.xyz, smoothstep(1.0, DEEP, value));
  let room = clamp(-surface.w / max(-dot(surface.xyz, heading), 1.0), 0.0, uniforms.longestStride);
  return Probe(value, select(depth, max(depth, 1e-4), isInside), clearance, room, outward);
}

#if defined(COATED)
uniform coatFromUnit: mat4x4f;
uniform coatSeed: f32;

fn colorAt(point: vec3f, color: vec3f) -> vec3f {
  let size = pixelSize * length(uniforms.coatFromUnit[0].xyz);
  let spot = Spot((uniforms.coatFromUnit * vec4f(point, 1.0)).xyz, size * vec3f(0.7, 0.0, 0.7), size * vec3f(0.0, 1.0, 0.0), uniforms.coatSeed);
  return finishAt(spot, (uniforms.coatFromUnit * vec4f(bodyAt(point).xyz + 1e-6, 0.0)).xyz).color.rgb;
}
#elif defined(GENERAL)
var colorGridSampler: sampler;
var colorGrid: texture_3d<f32>;
// The grid's coordinates per unit, and 1 to take the colour from it.
uniform colorSource: vec4f;

// The grid holds colours only near the surface, so it is read at the nearest point of that.
fn colorAt(point: vec3f, color: vec3f) -> vec3f {
  if (uniforms.colorSource.w == 0.0) { return color; }
  let body = bodyAt(point);
  let nearer = point + body.w * directionOf(body.xyz);
  let again = bodyAt(nearer);
  let painted = textureSampleLevel(colorGrid, colorGridSampler, (nearer + again.w * again.xyz) * uniforms.colorSource.xyz + 0.5, 0.0);
  return select(color, painted.rgb / painted.a, painted.a > 0.01);
}
#else
fn colorAt(point: vec3f, color: vec3f) -> vec3f {
  return color;
}
#endif

fn facingAt(point: vec3f, mean: vec4f, color: vec3f) -> Facing {
  let hollow = saturate((mean.w - max(uniforms.carving.x, 0.0)) / max(uniforms.carving.y - uniforms.carving.x, 1e-9));
  let exposure = select(vec3f(1.0), mix(vec3f(1.0), uniforms.hollowTint, hollow), uniforms.carving.y > uniforms.carving.x);
#ifdef SOLID
  return Facing(mean.xyz / max(length(mean.xyz), 0.05), colorAt(point, color), exposure);
#else
  return Facing(mean.xyz / max(length(mean.xyz), 0.7), colorAt(point, color), exposure);
#endif
}
