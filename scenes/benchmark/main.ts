const output = document.querySelector('pre') as HTMLElement
const buttons = document.getElementById('suites') as HTMLElement

/** The benchmarks have no types, so they are loaded by a glob, which the type checker does not follow. */
const [load] = Object.values(import.meta.glob('../../bench/suites.ts'))
const { SUITE_NAMES, runSuites } = (await load()) as {
  SUITE_NAMES: string[]
  runSuites(options: { names: string[]; backEnd: string }, print: (line: string) => Promise<void>): Promise<void>
}

async function print(line: string): Promise<void> {
  output.append(`${line}\n`)
  await new Promise((resolve) => setTimeout(resolve, 30))
}

for (const name of ['all', ...SUITE_NAMES]) {
  const button = buttons.appendChild(Object.assign(document.createElement('button'), { textContent: name }))
  button.onclick = async () => {
    buttons.inert = true
    const backEnd = new URLSearchParams(location.search).has('webgpu') ? 'webgpu' : 'webgl2'
    await runSuites({ names: name === 'all' ? [] : [name], backEnd }, print).catch((error) => print(String(error)))
    await print('Done.\n')
    buttons.inert = false
  }
}
document.body.dataset.state = 'ready'

export {}
