// What the marcher asks of a medium, in unit space. A medium defines:
//   Probe probe(vec3 point, vec3 heading, bool isInside)   isInside: the hull says that the point is in the shape
//   Facing facingAt(vec3 point)

struct Probe {
  // Where to read the transfer table, in 0 to 1. It may run beyond, which helps to place a surface between probes.
  float value;
  // The distance inside the shape. The medium ends where it is negative.
  float depth;
  // How far along the heading the medium is certainly clear.
  float clearance;
};

struct Facing {
  // Away from the matter. Shorter than 1 where there is hardly a surface.
  vec3 outward;
  // The share of the light that reaches the point.
  float exposure;
};

// A medium adds 1 for each evaluation of its field.
float sampleCount = 0.0;
