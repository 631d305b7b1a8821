// What the marcher asks of a medium, in unit space. A medium defines:
//   fn probe(point: vec3f, heading: vec3f, isInside: bool) -> Probe   isInside: the hull says that it is in the shape
//   fn facingAt(point: vec3f) -> Facing

struct Probe {
  // Where to read the transfer table, in 0 to 1. It may run beyond, which helps to place a surface between probes.
  value: f32,
  // The distance inside the shape. The medium ends where it is negative.
  depth: f32,
  // How far along the heading the medium is certainly clear.
  clearance: f32,
}

struct Facing {
  // Away from the matter. Shorter than 1 where there is hardly a surface.
  outward: vec3f,
  // The share of the light that reaches the point.
  exposure: f32,
}

// A medium adds 1 for each evaluation of its field.
var<private> sampleCount = 0.0;
