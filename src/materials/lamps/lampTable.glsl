#import { LAMP_LINES, int LAMP_TABLE_BITS } from "uniforms.ts"

uniform sampler2D lampTable;

vec4 lampLine(int column, int line) {
  return texelFetch(lampTable, ivec2(column, line), 0);
}

int listedNumber(int at) {
  int texel = at >> 2;
  vec4 four = lampLine(texel & ((1 << LAMP_TABLE_BITS) - 1), LAMP_LINES.lists + (texel >> LAMP_TABLE_BITS));
  return int(four[at & 3]);
}
