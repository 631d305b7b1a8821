/** What an engine does while `work` runs: draws, passes (changes of target) and the programs that it draws with or compiles. */
export async function countWork(engine, work) {
  const counts = { draws: 0, passes: 1, compiles: 0 }
  const programs = new Set()
  const watchers = {
    drawElementsType: () => counts.draws++,
    drawArraysType: () => counts.draws++,
    bindFramebuffer: () => counts.passes++,
    createPipelineContext: () => counts.compiles++,
    enableEffect: (given) => programs.add(given?.effect ?? given),
  }
  for (const [name, watch] of Object.entries(watchers)) {
    const own = engine[name]
    engine[name] = (...given) => {
      watch(...given)
      return own.apply(engine, given)
    }
  }
  try {
    await work()
  } finally {
    for (const name of Object.keys(watchers)) Reflect.deleteProperty(engine, name)
  }
  return { ...counts, programs: programs.size }
}
