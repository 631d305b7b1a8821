// The table of core/transfer.ts.

const TRANSFER_SIZE = 256.0;

var transferTableSampler: sampler;
var transferTable: texture_2d<f32>;
// 1 where the transfer function is clear at 0.
uniform slabClearsBelow: f32;
// 1 where it is clear at both ends, so that values beyond the table add nothing.
uniform slabIsBand: f32;

fn transferAt(entries: vec2f) -> vec4f {
  return textureSampleLevel(transferTable, transferTableSampler, (entries + 0.5) / vec2f(TRANSFER_SIZE, TRANSFER_SIZE + 1.0), 0.0);
}

// The mean colour and extinction while the value runs from one to another.
fn slabOver(back: f32, front: f32) -> vec4f {
  return transferAt(clamp(vec2f(back, front), vec2f(0.0), vec2f(1.0)) * (TRANSFER_SIZE - 1.0));
}

fn emissionAt(value: f32) -> f32 {
  return transferAt(vec2f(saturate(value) * (TRANSFER_SIZE - 1.0), TRANSFER_SIZE)).x;
}

// The share of a straight run from `back` to `front` that is above 0.
fn shareAbove(back: f32, front: f32) -> f32 {
  return (max(back, 0.0) + max(front, 0.0) + 1e-12) / (abs(back) + abs(front) + 1e-12);
}

// The slab between two probes, with its extinction over the part of it that is inside the body.
fn slabBetween(back: Probe, front: Probe) -> vec4f {
  var slab = slabOver(back.value, front.value);
#ifdef BODIED
  // The table knows nothing of the stretch where the value is below 0.
  let inside = select(shareAbove(back.depth, front.depth), shareAbove(back.value, front.value), uniforms.slabClearsBelow > 0.0);
  slab.a *= inside;
#else
  let within = abs(saturate(front.value) - saturate(back.value));
  slab.a *= max((within + 1e-6) / (abs(front.value - back.value) + 1e-6), 1.0 - uniforms.slabIsBand);
#endif
  return slab;
}
