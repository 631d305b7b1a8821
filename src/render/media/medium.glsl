// What the marcher asks of a medium, in unit space.

#include "instance.glsl"
#import { boxUniforms as box } from "uniforms.ts"

// A medium's field at one point.
struct Sample {
  // Where to read the transfer table, in 0 to 1. It may run beyond, which helps to place a surface between samples.
  float value;
  // The distance inside the body. The medium ends where it is negative.
  float depth;
  // How far along the heading the medium is certainly empty.
  float skipDistance;
  // How far it is likely to be empty. A step that long is taken back if it ends in matter.
  float likelySkip;
  // The direction in which the value falls, if the medium gets that for free; otherwise 0.
  vec3 outward;
};

// What is shaded at a point.
struct Appearance {
  // The normal, shortened where there is hardly a surface.
  vec3 outward;
  vec3 color;
  // Multiplies the shaded colour.
  vec3 tint;
};

#ifdef FIBERS
struct Strand {
  // From its root to its tip.
  vec3 tangent;
  // The normal of the body that it grows on.
  vec3 coatNormal;
  // 0 at the roots, and 1 at the tips.
  float height;
  // From there to the tips.
  float rest;
};

// The one that is shaded.
Strand strand;

// Cuts the strands off at a height, for the samples that follow.
void trimStrands(float height);

// The height of the last sample on its strand.
float lastHeight();

// Makes the last sample's strand the one that is shaded.
void keepStrand();
#endif

// A medium adds 1 for each evaluation of its field.
float sampleCount = 0.0;

// Picks the ray's level of detail, and returns the factor by which that lengthens its step.
float beginRay(float pixelSize, float jitter);

#ifdef HAS_BODY
// Leaves out the detail that is finer than `width`, for a ray that has come to `point`.
void focusRay(vec3 point, vec3 heading, float width);
#endif

#ifdef PAGED
// Follows `beginRay`.
void aimRay(vec3 heading);

// Shortens a stride from the last sample, where that could pass over a peak.
float safeStride(float stride);
#endif

// The same as a sample's `skipDistance`, for less work.
float skipDistanceAt(vec3 point, vec3 heading);

// `isInside` is set where the hull says that the point is in the body.
Sample sampleAt(vec3 point, vec3 heading, bool isInside);

// `mean` is the average of the samples that are shaded together, and `color` is the transfer function's.
Appearance appearanceAt(vec3 point, Sample mean, vec3 color);
