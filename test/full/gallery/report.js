const complaints = []

// Babylon logs WebGPU's validation errors as warnings.
for (const level of ['error', 'warn']) console[level] = (...parts) => complaints.push(parts.join(' '))
addEventListener('error', ({ message }) => complaints.push(message))
addEventListener('unhandledrejection', ({ reason }) => complaints.push(`unhandled rejection: ${reason}`))
addEventListener('securitypolicyviolation', ({ blockedURI }) => complaints.push(`outside request: ${blockedURI}`))

/** Posts a message to the test's server, with the errors and warnings since the last message. */
export function report(message) {
  return fetch('/report', { method: 'POST', body: JSON.stringify({ ...message, complaints: complaints.splice(0) }) })
}
