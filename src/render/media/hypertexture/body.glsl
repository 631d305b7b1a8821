// The shape that is carved: the outward direction to its nearest surface in xyz, and the distance inside it in w.
vec4 bodyAt(vec3 point);
