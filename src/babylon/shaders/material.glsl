// What our code uses of the shaders of Babylon's StandardMaterial and PBRMaterial. None of this is emitted.

#pragma external

attribute vec3 position;
attribute vec3 normal;
attribute vec2 uv;

varying vec3 vPositionW;
varying vec3 vNormalW;
varying vec4 vColor;
// The point in view space.
varying vec3 vFogDistance;

uniform vec3 vFogColor;
// OpenPBRMaterial's.
uniform float vBaseWeight;

#pragma wgsl toLinearSpaceVec3
vec3 toLinearSpace(vec3 color);

#pragma wgsl toGammaSpaceVec3
vec3 toGammaSpace(vec3 color);

vec4 applyImageProcessing(vec4 color);

// The share of a surface's colour that the fog leaves.
float CalcFogFactor();

// Of what PBR works out for a clear coat and for sheen, the environment's light.
struct CoatLight {
  vec3 finalClearCoatRadianceScaled;
};

struct SheenLight {
  vec3 finalSheenRadianceScaled;
};
