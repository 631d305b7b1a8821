// What a material plugin would declare for coat.glsl.

#ifdef COAT_LONG
uniform vec4 coat[132];
#else
uniform vec4 coat[8];
#endif
