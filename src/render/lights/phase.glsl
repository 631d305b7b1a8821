// Henyey and Greenstein (1941), times 4 pi, so that it is 1 where light scatters alike in all directions.
float phaseFunction(float cosine, float anisotropy) {
  float spread = 1.0 + anisotropy * (anisotropy - 2.0 * cosine);
  return (1.0 - anisotropy * anisotropy) * inversesqrt(spread) / spread;
}
