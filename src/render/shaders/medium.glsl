// What the marcher asks of a medium, in unit space. A medium defines these functions:
//   beginRay(pixelSize, jitter)       picks its level of detail, and returns how many times the step that allows
//   clearanceAt(point, heading)       how far it is certainly clear, cheaply
//   probe(point, heading, isInside)   isInside: the hull says that the point is in the body
//   facingAt(point, mean, color)      mean: the probes' outward and depth, averaged over what is being shaded

// Costly loops test at their end: a software driver would run the body once more, masked, after the test had failed.

struct Probe {
  // Where to read the transfer table, in 0 to 1. It may run beyond, which helps to place a surface between probes.
  float value;
  // The distance inside the body. The medium ends where it is negative.
  float depth;
  // How far along the heading the medium is certainly clear.
  float clearance;
  // How far it is likely to be clear. A step that long is taken back if it ends in matter.
  float room;
  // The way that the value falls, per `valueLength`, if that comes free with it; otherwise 0.
  vec3 outward;
};

struct Facing {
  // Away from the matter. Shorter than 1 where there is hardly a surface.
  vec3 outward;
  vec3 color;
  // Multiplies the shaded colour.
  vec3 exposure;
};

// The middle and half the sides of the box that holds the medium.
uniform vec3 boxCenter;
uniform vec3 boxHalf;

// A medium adds 1 for each evaluation of its field.
float sampleCount = 0.0;
