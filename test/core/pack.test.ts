import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { pack } from '../../src/cli/pack.ts'
import { buildSplatModel, packSplatModel, unpackSplatModel } from '../../src/core/index.ts'
import { nifti } from '../support/files.ts'
import { block, vdb } from '../support/vdb.ts'

function openFolder(files) {
  const folder = mkdtempSync(join(tmpdir(), 'mesoscape-'))
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  onTestFinished(() => {
    rmSync(folder, { recursive: true })
    log.mockRestore()
  })
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes)
  return { folder, log, modelAt: (...path) => unpackSplatModel(readFileSync(join(folder, ...path))) }
}

const puff = (x, heat) => vdb({ density: block([x, 0, 0], [4, 4, 4], 1), flame: block([x, 0, 0], [2, 2, 2], heat) })

test('a folder of numbered files is packed into one box, with their fire, and each is reported', async () => {
  const { folder, log, modelAt } = openFolder({ 'puff9.vdb': puff(-6, 2), 'puff10.vdb': puff(20, 3), 'notes.txt': '' })
  await pack([folder, '--out', join(folder, 'packed')])
  expect([9, 10].map((n) => modelAt('packed', `puff${n}.mesosplat`))).toMatchObject(
    [2, 3].map((peak) => ({ dims: [30, 4, 4], origin: [-6, 0, 0], kind: 'fog', heat: { peak } })),
  )
  expect(log.mock.calls.flat()).toEqual([
    expect.stringMatching(/^\[1\/2\].*puff9/),
    expect.stringMatching(/^\[2\/2\].*puff10/),
  ])
})

test('each frame of a 4D file is packed, with the options', async () => {
  const { folder, modelAt } = openFolder({ 'scan.nii': nifti([2, 1, 1, 2], Uint8Array.of(1, 2, 3, 200)) })
  await pack([join(folder, 'scan.nii'), '--no-data=200', '--nearest'])
  expect(readdirSync(folder)).toEqual(['scan.nii', 'scan_0000.mesosplat', 'scan_0001.mesosplat'])
  expect(modelAt('scan_0001.mesosplat')).toMatchObject({ least: 1, peak: 3, isNearest: true })
})

test.each([
  [['--tolerance', 'low'], '--tolerance must be a finite number, got "low"'],
  [['--grid', 'fuel'], 'it has no grid "fuel"'],
  [['--fast'], "Unknown option '--fast'"],
  [['gone.vdb'], 'There is no file or folder "gone.vdb"'],
])('%s is refused with the cause, and writes nothing', async (words, cause) => {
  const { folder } = openFolder({ 'a.vdb': puff(0, 1) })
  await expect(pack([join(folder, 'a.vdb'), ...words])).rejects.toThrow(cause)
  expect(readdirSync(folder)).toEqual(['a.vdb'])
})

test('an input is never written over', async () => {
  const path = join(openFolder({ 'a.vdb': puff(0, 1) }).folder, 'a.vdb')
  await expect(pack([path, '-o', path])).rejects.toThrow('would be written over')
})

test('a model is packed as version 1 unless it needs version 2', () => {
  const volume = { dims: [2, 1, 1], spacing: [1, 1, 1], data: [0, 1] }
  const models = [volume, { ...volume, rgb: [1, 0, 0, 0, 1, 0], temperature: [0, 5] }].map((each) =>
    buildSplatModel(each),
  )
  expect(models.map((model) => packSplatModel(model)[8])).toEqual([1, 2])
  expect(unpackSplatModel(packSplatModel(models[1]))).toEqual(models[1])
})
