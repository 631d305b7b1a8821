// A resource lives as long as an `AbortSignal`, which both cancels the work on it and frees it.

export function onAbort(signal: AbortSignal, action: () => void): void {
  if (signal.aborted) action()
  else signal.addEventListener('abort', action, { once: true })
}

/** Gives `resource` back, and disposes of it when `signal` aborts. */
export function until<T extends { dispose(): void }>(signal: AbortSignal, resource: T): T {
  onAbort(signal, () => resource.dispose())
  return resource
}
