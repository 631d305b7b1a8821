// `mapping` is a scale in xy and an offset in zw, as `mapping` of gpu/rect.ts gives it.
vec2 remap(vec2 point, vec4 mapping) {
  return point * mapping.xy + mapping.zw;
}
