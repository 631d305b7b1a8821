// Opaque matter: the first point where the value reaches a level, shaded once.

const int MAX_PROBES = 2048;

// The level, the distance over which the value rises by 1, and the least share of a gap that is safe to step.
uniform vec3 crust;
uniform vec3 crustColor;
// The step that is allowed far from the surface, in steps; and how near, in steps, a hit must be.
uniform vec2 homing;

void main() {
  castRay();
  float distance = 0.0;
  if (ray.length > 0.0 && !isInHull(0.0)) distance = skipClear(0.0, ray.length);
  float tolerance = homing.y * ray.step;
  // The last probe before the surface and the nearest behind it: their distances, and their gaps to it.
  vec2 air = vec2(-1.0);
  vec2 rock = vec2(-1.0);
  Probe here;
  bool isHit = false;
  for (int i = 0; i < MAX_PROBES && ray.length > 0.0; i++) {
    here = probe(pointAt(distance), ray.heading, isInHull(distance));
    float gap = max((crust.x - here.value) * crust.y, -here.depth);
    if (gap > 0.0) air = vec2(distance, gap);
    else rock = vec2(distance, gap);
    float closing = -dot(here.outward, ray.heading);
    float newton = closing > 1e-3 ? gap / closing : 1e9;
    isHit = abs(newton) < tolerance || (rock.x >= 0.0 && (air.x < 0.0 || rock.x - air.x < tolerance));
    // One more Newton step comes free, and keeps a shadow ray from starting under the surface.
    if (abs(newton) < tolerance) distance = max(distance + newton, 0.0);
    if (isHit || (rock.x < 0.0 && distance >= ray.length)) break;

    float stride = min(clamp(gap, ray.step, homing.x * ray.step), newton + 0.5 * tolerance);
    float onward = min(distance + max(max(here.clearance, gap * crust.z), stride), nextOf(ray.spans, distance));
    float secant = mix(air.x, rock.x, clamp(air.y / (air.y - rock.y), 0.15, 0.85));
    float between = distance + newton > air.x && distance + newton < rock.x && (i & 3) != 3 ? distance + newton : secant;
    distance = rock.x < 0.0 ? onward : between;
  }

  vec4 color = vec4(0.0);
  // A shadow ray starts just outside the surface.
  here.value = crust.x - tolerance / crust.y;
  if (isHit) color = vec4(shade(distance, crustColor, here), 1.0);
  store(color, distance, distance, ray.isCut && !isHit, vec3(1.0), vec3(1.0));
}
