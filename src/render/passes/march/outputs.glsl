// A ray's premultiplied colour, and its depth profile.
layout(location = 0) out vec4 marchedColor;
layout(location = 1) out vec4 marchedProfile;
