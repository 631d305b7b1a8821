// Lays a pattern and its particles on a surface.

#ifdef COAT_TRIPLANAR
fn finishAt(spot: Spot, normal: vec3f) -> Finish {
  // A projection that hardly shows is left out, since each costs as much as the whole pattern.
  var weights = max(triplanarWeights(normal) - 0.12, vec3f(0.0));
  weights /= weights.x + weights.y + weights.z;
#ifdef COAT_FLAT
  var sum = Finish(vec4f(0.0), uniforms.coat[1].xyz, vec3f(0.0));
#else
  let solid = patternAt(spot);
  var sum = Finish(vec4f(0.0), solid.surface, vec3f(0.0));
#endif
  for (var axis = 0; axis < 3; axis++) {
    if (weights[axis] == 0.0) { continue; }
    let projection = projectionAlong(axis);
    let projected = Spot(projection * spot.point, projection * spot.alongX, projection * spot.alongY, spot.seed);
#ifdef COAT_FLAT
    var part = patternAt(projected);
    part.slope = part.slope * projection;
#else
    var part = solid;
#endif
#ifdef COAT_PARTICLES
    part.color = vec4f(scatteredOver(part.color.rgb, projected), part.color.a);
#endif
    sum.color += weights[axis] * part.color;
    sum.slope += weights[axis] * part.slope;
  }
  return sum;
}
#else
fn finishAt(spot: Spot, normal: vec3f) -> Finish {
  var finish = patternAt(spot);
#ifdef COAT_PARTICLES
  finish.color = vec4f(scatteredOver(finish.color.rgb, spot), finish.color.a);
#endif
  return finish;
}
#endif
