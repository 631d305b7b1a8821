#!/usr/bin/env node
import { messageOf } from '../core/files/download.js'
import { HELP, pack } from './pack.js'

const [command, ...words] = process.argv.slice(2)
try {
  if (command === 'pack') await pack(words)
  else if (command === '--help' || command === '-h' || command === 'help') console.log(HELP)
  else
    throw new Error(`${command ? `There is no command "${command}"` : 'Name a command'}: try "mesoscape pack --help"`)
} catch (error) {
  console.error(messageOf(error))
  process.exitCode = 1
}
