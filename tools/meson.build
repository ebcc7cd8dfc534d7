# The command's sources are in command/, and the README promises it as build/tools/govos.
executable('govos', command_main, dependencies: [tools, cuda], install: true)
