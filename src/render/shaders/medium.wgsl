// What the marcher asks of a medium, in unit space. A medium defines these functions:
//   beginRay(pixelSize, jitter)       picks its level of detail, and returns how many times the step that allows
//   clearanceAt(point, heading)       how far it is certainly clear, cheaply
//   probe(point, heading, isInside)   isInside: the hull says that the point is in the body
//   facingAt(point, mean, color)      mean: the probes' outward and depth, averaged over what is being shaded

// Costly loops test at their end: a software driver would run the body once more, masked, after the test had failed.

struct Probe {
  // Where to read the transfer table, in 0 to 1. It may run beyond, which helps to place a surface between probes.
  value: f32,
  // The distance inside the body. The medium ends where it is negative.
  depth: f32,
  // How far along the heading the medium is certainly clear.
  clearance: f32,
  // How far it is likely to be clear. A step that long is taken back if it ends in matter.
  room: f32,
  // The way that the value falls, per `valueLength`, if that comes free with it; otherwise 0.
  outward: vec3f,
}

struct Facing {
  // Away from the matter. Shorter than 1 where there is hardly a surface.
  outward: vec3f,
  color: vec3f,
  // Multiplies the shaded colour.
  exposure: vec3f,
}

// The middle and half the sides of the box that holds the medium.
uniform boxCenter: vec3f;
uniform boxHalf: vec3f;

// A medium adds 1 for each evaluation of its field.
var<private> sampleCount = 0.0;
