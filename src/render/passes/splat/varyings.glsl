// The place in the Gaussian in standard deviations, then its depth and its deviation in depth.
varying vec4 vKernel;
// Its colour, and the optical depth through its centre.
varying vec4 vMatter;
