const box = document.getElementById('work') as HTMLElement

/** Shows the progress of long work, with a button that cancels it. */
export async function withProgress<T>(
  work: (signal: AbortSignal, onProgress: (share: number) => void) => Promise<T>,
): Promise<T> {
  const job = new AbortController()
  const row = box.appendChild(document.createElement('div'))
  const bar = row.appendChild(document.createElement('progress'))
  row.append(Object.assign(document.createElement('button'), { textContent: 'Cancel', onclick: () => job.abort() }))
  const cancelled = new Promise<never>((_, reject) =>
    job.signal.addEventListener('abort', () => reject(job.signal.reason)),
  )
  try {
    return await Promise.race([work(job.signal, (value) => Object.assign(bar, { value })), cancelled])
  } finally {
    row.remove()
  }
}

export function saveFile(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
