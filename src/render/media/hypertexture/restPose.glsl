// The point of a skinned hull at rest, and in w its depth when posed.
varying vec4 vRestPoint;
// What the eye's axes are at rest.
varying vec3 vRestX;
varying vec3 vRestY;
varying vec3 vRestZ;
