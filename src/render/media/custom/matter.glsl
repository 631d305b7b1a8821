// What a game's shader is given. matterShader.ts tells the compiler of the same.

#include "../../../gpu/shaders/noise.glsl"

struct Matter {
  float density;
  vec3 color;
  vec3 emission;
};

float matterNoise(vec3 point) {
  return simplexValue(point, 0.0);
}
