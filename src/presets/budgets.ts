// For `Object.assign(meso.budget, budgets.low)`.

/** Phones and integrated graphics. */
export const low = { samplesPerFrame: 8e6 }
/** Laptops. This is the default. */
export const medium = { samplesPerFrame: 30e6 }
/** Desktop graphics cards. */
export const high = { samplesPerFrame: 150e6 }
