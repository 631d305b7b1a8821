// Opaque matter: the first point where the value reaches a level, shaded once.

const MAX_PROBES = 2048;

// The level, the distance over which the value rises by 1, and the least share of a gap that is safe to step.
uniform crust: vec3f;
uniform crustColor: vec3f;
// The step that is allowed far from the surface, in steps; and how near, in steps, a hit must be.
uniform homing: vec2f;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  castRay();
  var distance = 0.0;
  if (ray.length > 0.0 && !isInHull(0.0)) { distance = skipClear(0.0, ray.length); }
  let tolerance = uniforms.homing.y * ray.step;
  // The last probe before the surface and the nearest behind it: their distances, and their gaps to it.
  var air = vec2f(-1.0);
  var rock = vec2f(-1.0);
  var here: Probe;
  var isHit = false;
  for (var i = 0; i < MAX_PROBES && ray.length > 0.0; i++) {
    here = probe(pointAt(distance), ray.heading, isInHull(distance));
    let gap = max((uniforms.crust.x - here.value) * uniforms.crust.y, -here.depth);
    if (gap > 0.0) { air = vec2f(distance, gap); }
    else { rock = vec2f(distance, gap); }
    let closing = -dot(here.outward, ray.heading);
    let newton = select(1e9, gap / closing, closing > 1e-3);
    isHit = abs(newton) < tolerance || (rock.x >= 0.0 && (air.x < 0.0 || rock.x - air.x < tolerance));
    // One more Newton step comes free, and keeps a shadow ray from starting under the surface.
    if (abs(newton) < tolerance) { distance = max(distance + newton, 0.0); }
    if (isHit || (rock.x < 0.0 && distance >= ray.length)) { break; }

    let stride = min(clamp(gap, ray.step, uniforms.homing.x * ray.step), newton + 0.5 * tolerance);
    let onward = min(distance + max(max(here.clearance, gap * uniforms.crust.z), stride), nextOf(ray.spans, distance));
    let secant = mix(air.x, rock.x, clamp(air.y / (air.y - rock.y), 0.15, 0.85));
    let between = select(secant, distance + newton, distance + newton > air.x && distance + newton < rock.x && (i & 3) != 3);
    distance = select(between, onward, rock.x < 0.0);
  }

  var color = vec4f(0.0);
  // A shadow ray starts just outside the surface.
  here.value = uniforms.crust.x - tolerance / uniforms.crust.y;
  if (isHit) { color = vec4f(shade(distance, uniforms.crustColor, here), 1.0); }
  store(color, distance, distance, ray.isCut && !isHit, vec3f(1.0), vec3f(1.0));
}
