// Lays a pattern and its particles on a surface.

#ifdef COAT_TRIPLANAR
Finish finishAt(Spot spot, vec3 normal) {
  // A projection that hardly shows is left out, since each costs as much as the whole pattern.
  vec3 weights = max(triplanarWeights(normal) - 0.12, vec3(0.0));
  weights /= weights.x + weights.y + weights.z;
#ifdef COAT_FLAT
  Finish sum = Finish(vec4(0.0), coat[1].xyz, vec3(0.0));
#else
  Finish solid = patternAt(spot);
  Finish sum = Finish(vec4(0.0), solid.surface, vec3(0.0));
#endif
  for (int axis = 0; axis < 3; axis++) {
    if (weights[axis] == 0.0) continue;
    mat3 projection = projectionAlong(axis);
    Spot projected = Spot(projection * spot.point, projection * spot.alongX, projection * spot.alongY, spot.seed);
#ifdef COAT_FLAT
    Finish part = patternAt(projected);
    part.slope = part.slope * projection;
#else
    Finish part = solid;
#endif
#ifdef COAT_PARTICLES
    part.color = vec4(scatteredOver(part.color.rgb, projected), part.color.a);
#endif
    sum.color += weights[axis] * part.color;
    sum.slope += weights[axis] * part.slope;
  }
  return sum;
}
#else
Finish finishAt(Spot spot, vec3 normal) {
  Finish finish = patternAt(spot);
#ifdef COAT_PARTICLES
  finish.color = vec4(scatteredOver(finish.color.rgb, spot), finish.color.a);
#endif
  return finish;
}
#endif
