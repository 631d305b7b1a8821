// What a material plugin would declare for coat.wgsl.

#ifdef COAT_LONG
uniform coat: array<vec4f, 132>;
#else
uniform coat: array<vec4f, 8>;
#endif
