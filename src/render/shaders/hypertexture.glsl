// The model of core/hypertexture/model.ts.

uniform sampler3D shapeField;
uniform sampler2D shapeTable;
// xyz: field coordinates per unit. w: the least depth given to a point that the hull says is inside.
uniform vec4 fieldScale;
// Amplitude, frequency, r and seed.
uniform vec4 layers[8];
uniform int layerCount;
// The least and the most that the layers carve, and the depth above which all is clear.
uniform vec3 carving;
uniform float softness;
uniform float occlusion;

vec4 shapeAt(vec3 point) {
  sampleCount += 1.0;
  return textureLod(shapeField, point * fieldScale.xyz + 0.5, 0.0);
}

// Equation 7.4, summed over the layers: the depth carved in w, and its gradient in xyz.
vec4 carvedAt(vec3 point, vec4 shape) {
  vec4 carved = vec4(0.0);
  for (int i = 0; i < layerCount; i++) {
    vec4 layer = layers[i];
    vec4 noise = simplexNoise((point + layer.z * shape.w * shape.xyz) * layer.y, layer.w);
    vec2 curve = textureLod(shapeTable, vec2(noise.w * (127.5 / 256.0) + 0.5, (float(i) + 0.5) / 8.0), 0.0).xy;
    vec3 gradient = noise.xyz - layer.z * dot(noise.xyz, shape.xyz) * shape.xyz;
    carved += layer.x * vec4(0.5 * curve.y * layer.y * gradient, curve.x);
  }
  return carved;
}

Probe probe(vec3 point, vec3 heading, bool isInside) {
  vec4 shape = shapeAt(point);
  float depth = isInside ? max(shape.w, fieldScale.w) : shape.w;
  float clearance = carving.z - depth;
  float carved = carving.y;
  if (depth - carving.y < softness && depth > carving.x) carved = carvedAt(point, shape).w;
  return Probe((depth - carved) / softness, isInside ? 1.0 : depth, isInside && carving.z <= 0.0 ? 0.0 : clearance);
}

Facing facingAt(vec3 point) {
  vec4 shape = shapeAt(point);
  vec3 outward = shape.xyz + carvedAt(point, shape).xyz;
  float hollow = carving.y > carving.x ? clamp((shape.w - carving.x) / (carving.y - carving.x), 0.0, 1.0) : 0.0;
  return Facing(outward / max(length(outward), 0.25), 1.0 - occlusion * hollow);
}
