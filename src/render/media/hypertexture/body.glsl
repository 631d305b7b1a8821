// The shape that is carved: the outward direction to its nearest surface in xyz, and the distance inside it in w.
vec4 bodyAt(vec3 point);

#ifdef ON_GROUND
// The same for a shape that holds all the matter.
vec4 shellAt(vec3 point);

// Whether a point of the carved surface is the ground itself, which its own mesh shows.
bool isBareGround(vec3 point);
#endif
