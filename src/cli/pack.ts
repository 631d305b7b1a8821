import { mkdir, writeFile } from 'node:fs/promises'
import { dirname, extname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { FieldError, record } from '../core/schema.js'
import { buildFields, gridFields } from '../core/volume/buildFields.js'
import { boxOf, commonBoxOf } from '../core/volume/lattice.js'
import { packSplatModel } from '../core/volume/pack.js'
import { frameLimitMiB, type Prepared } from '../core/volume/prepare.js'
import { loadFrame, openVolume, prepareFrame, type SeriesOptions, sumUpSeries } from '../core/volume/series.js'
import type { SplatModel } from '../core/volume/splatModel.js'
import { sequencesAmong, stemOf } from './inputs.js'

export const HELP = `Usage: mesoscape pack <files or folders> [options]

Builds volumes ahead of time, so that a game only downloads them. It reads OpenVDB, NanoVDB, NRRD, NIfTI and PLY
points. Files whose names differ only in their numbers are one sequence. Each volume or frame becomes a .mesosplat
file: give VolumeSplat its URL, or a list of them.

  -o, --out <path>           The folder to write to, or the file for one volume. By default, beside the input
  --grid <name>              The grid to show. By default "density", or else the first grid of numbers
  --temperature-grid <name>  The grid that glows. Without --grid, by default "flame" or else "temperature"
  --color-grid <name>        The grid of colours. Without --grid, by default "Cd" or "color"
  --tolerance <share>        The error allowed in a brick, as a share of the range. By default ${buildFields.tolerance.initial}
  --memory-limit <MiB>       The memoryLimitMiB that the game will have. By default ${buildFields.memoryLimitMiB.initial}
  --no-data <value>          A value that marks voxels as empty, as in --no-data=-9999
  --nearest                  Never mixes values, as a map of labels needs
  -q, --quiet                Prints only errors
  -h, --help                 Prints this`

const EXTENSION = '.mesosplat'
const FRAMES_TO_SUM_UP = 8
/** The flag of each field that takes a value. */
const FLAGS = {
  grid: 'grid',
  temperatureGrid: 'temperature-grid',
  colorGrid: 'color-grid',
  tolerance: 'tolerance',
  memoryLimitMiB: 'memory-limit',
  noData: 'no-data',
} as const

type Options = SeriesOptions & { memoryLimitMiB: number }

export async function pack(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...Object.fromEntries(Object.values(FLAGS).map((flag) => [flag, { type: 'string' } as const])),
      out: { type: 'string', short: 'o' },
      nearest: { type: 'boolean' },
      quiet: { type: 'boolean', short: 'q' },
      help: { type: 'boolean', short: 'h' },
    },
  })
  if (values.help) return console.log(HELP)
  if (positionals.length === 0) throw new Error('Name the files to pack; "mesoscape pack --help" has the options')
  const [options, sequences] = [optionsOf(values), await sequencesAmong(positionals)]
  const fileCount = sequences.flat().length
  const { out } = values
  const isFile = out !== undefined && extname(out) !== ''
  if (isFile && fileCount > 1) throw new Error(`--out must be a folder for ${fileCount} files, got "${out}"`)

  const taken = new Set(sequences.flat().map((file) => resolve(file)))
  let done = 0
  const showProgress = (share: number): void => {
    if (!values.quiet && process.stderr.isTTY)
      process.stderr.write(`${Math.round((100 * (done + share)) / fileCount)}%\r`)
  }
  for (const files of sequences) {
    for await (const [file, frames] of build(files, { ...options, onProgress: showProgress })) {
      done++
      for (const [i, model] of frames.entries()) {
        const [folder, stem] = isFile ? [dirname(out), stemOf(out)] : [out ?? dirname(file), stemOf(file)]
        const number = frames.length > 1 ? `_${String(i).padStart(4, '0')}` : ''
        const path = join(folder, stem + number + (isFile ? extname(out) : EXTENSION))
        if (taken.has(resolve(path)))
          throw new Error(`"${path}" would be written over: pack "${file}" with another --out`)
        taken.add(resolve(path))
        const summary = await write(model, path)
        if (!values.quiet) console.log(`[${done}/${fileCount}] ${path}: ${summary}`)
      }
    }
  }
}

function optionsOf(flags: Record<string, string | boolean | undefined>): Options {
  const given = Object.entries(FLAGS).map(([name, flag]) => {
    const word = flags[flag] as string | undefined
    return [name, name in gridFields || !word?.trim() || Number.isNaN(Number(word)) ? word : Number(word)]
  })
  try {
    const interpolation = flags.nearest ? 'nearest' : null
    return record({ ...buildFields, ...gridFields }).parse({ ...Object.fromEntries(given), interpolation }, '')
  } catch (cause) {
    if (!(cause instanceof FieldError)) throw cause
    throw new Error(cause.message.replace(cause.path, `--${FLAGS[cause.path as keyof typeof FLAGS]}`), { cause })
  }
}

/** Each file with its models. The frames of a sequence get one box and one range, so that they blend. */
async function* build(files: readonly string[], options: Options): AsyncGenerator<[string, readonly SplatModel[]]> {
  const sources = files.map((file) => pathToFileURL(file))
  if (sources.length === 1) {
    yield [files[0], ((await openVolume(sources[0], options)) as Prepared).frames]
    return
  }
  const summary = await sumUpSeries(sources, options, FRAMES_TO_SUM_UP)
  let box = boxOf(summary)
  if (box.origin) for (const source of sources) box = commonBoxOf([box, await loadFrame(source, options, box)])
  const forFrames = { ...options, memoryLimitMiB: frameLimitMiB(options.memoryLimitMiB, sources.length) }
  for (const [i, source] of sources.entries())
    yield [files[i], (await prepareFrame(source, summary, box, forFrames)).frames]
}

/** Returns a line about it. */
async function write(model: SplatModel, path: string): Promise<string> {
  const bytes = packSplatModel(model)
  await mkdir(dirname(path), { recursive: true })
  await writeFile(path, bytes)
  const note = model.limitedBy || model.isMerged ? ', coarsened to fit' : ''
  return `${model.dims.join(' × ')} voxels, ${(bytes.length / 2 ** 20).toFixed(2)} MiB${note}`
}
