// Triplanar maps, with parallax occlusion in each projection.
// Uniforms of MapsPlugin: mapLayers

// The point and the normal in the model's space.
varying vec3 vMapPoint;
varying vec3 vMapNormal;
uniform highp sampler2DArray mapColors;
uniform highp sampler2DArray mapReliefs;

// `mapLayers` has three vectors each for the wall, the floor and the ceiling: the colour, and 1 if it has an albedo; the
// repeats per unit in u and v, the depth and the roughness; its place in the textures, 1 if it has normals, and its steps.
struct Mapped {
  // The albedo, and how much of the surface it covers. The rest has its own colour, times `tint`.
  vec4 color;
  vec3 tint;
  // The roughness, and how much of the surface it covers.
  vec2 roughness;
  // The height's change from one pixel to the next, in x and in y.
  vec2 slope;
};

Mapped mapped;

struct Lookup {
  int layer;
  vec2 alongX;
  vec2 alongY;
  // One mip level serves all the steps of parallax, which is far cheaper than filtering each by its gradients.
  float level;
};

vec4 reliefAt(Lookup lookup, vec2 place) {
  return textureLod(mapReliefs, vec3(place, float(lookup.layer)), lookup.level);
}

// Where a ray that drifts by `drift` on its way from the top of the relief to the bottom first meets it.
vec2 parallaxOf(Lookup lookup, vec2 place, vec2 drift, float steps) {
  float sunk = 0.0;
  // How far the ray is above the relief, now and one step before.
  vec2 gaps = vec2(1.0 - reliefAt(lookup, place).a, 1.0);
  while (gaps.x > 0.0 && sunk < 1.0) {
    sunk += 1.0 / steps;
    gaps = vec2(1.0 - sunk - reliefAt(lookup, place + sunk * drift).a, gaps.x);
  }
  return place + drift * (sunk + min(gaps.x, 0.0) / max(gaps.y - gaps.x, 1e-6) / steps);
}

// `drift` is how far the view runs along the surface for each unit that it sinks.
void addProjection(int axis, float weight, vec3 drift, vec3 alongX, vec3 alongY) {
  int first = axis != 1 ? 0 : (vMapNormal.y > 0.0 ? 3 : 6);
  vec4 color = mapLayers[first];
  vec4 shape = mapLayers[first + 1];
  vec4 parts = mapLayers[first + 2];
  mat3 projection = projectionAlong(axis);
  Lookup lookup = Lookup(int(parts.x), (projection * alongX).xy * shape.xy, (projection * alongY).xy * shape.xy, 0.0);
  lookup.level = log2(max(length(lookup.alongX), length(lookup.alongY)) / parts.w + 1e-6) - 0.5;
  vec2 place = (projection * vMapPoint).xy * shape.xy;
  if (shape.z > 0.0) place = parallaxOf(lookup, place, shape.z * (projection * drift).xy * shape.xy, parts.z);
  vec4 relief = reliefAt(lookup, place);
  vec2 gradient = (2.0 * relief.xy - 1.0) * vec2(-1.0, 1.0) / max(2.0 * relief.z - 1.0, 0.2) / shape.xy;
  if (parts.y == 0.0) {
    float reach = max(length(lookup.alongX), parts.w);
    vec2 ahead = vec2(reliefAt(lookup, place + vec2(reach, 0.0)).a, reliefAt(lookup, place + vec2(0.0, reach)).a);
    gradient = shape.z * (ahead - relief.a) / reach;
  }
  vec3 albedo = textureGrad(mapColors, vec3(place, float(lookup.layer)), lookup.alongX, lookup.alongY).rgb;
  mapped.color += weight * color.a * vec4(color.rgb * albedo, 1.0);
  mapped.tint += weight * (1.0 - color.a) * color.rgb;
  mapped.roughness += weight * step(0.0, shape.w) * vec2(shape.w, 1.0);
  mapped.slope += weight * vec2(dot(gradient, lookup.alongX), dot(gradient, lookup.alongY));
}

// Sets `mapped`, and returns the normal as the relief tilts it. All three are in the world.
vec3 applyMaps(vec3 normal, vec3 position, vec3 toEye) {
  vec3 alongX = dFdx(vMapPoint);
  vec3 alongY = dFdy(vMapPoint);
  float worldPerUnit = length(fwidth(position)) / max(length(abs(alongX) + abs(alongY)), 1e-18);
  // Screen derivatives carry the view from the world into the model, whatever has moved, skinned or mirrored it.
  vec3 aside = (dot(toEye, normal) * normal - toEye) / max(dot(toEye, normal), 0.2);
  vec3 acrossX = cross(dFdy(position), normal);
  vec3 acrossY = cross(normal, dFdx(position));
  float area = dot(dFdx(position), acrossX);
  vec3 drift = worldPerUnit * (dot(aside, acrossX) * alongX + dot(aside, acrossY) * alongY) * sign(area) / max(abs(area), 1e-18);
  vec3 weights = max(triplanarWeights(vMapNormal) - 0.05, vec3(0.0));
  weights /= weights.x + weights.y + weights.z;
  mapped = Mapped(vec4(0.0), vec3(0.0), vec2(0.0), vec2(0.0));
  for (int axis = 0; axis < 3; axis++) {
    if (weights[axis] > 0.0) addProjection(axis, weights[axis], drift, alongX, alongY);
  }
  return tilted(normal, position, mapped.slope * worldPerUnit);
}
