# The command's sources are in command/, and the README promises it as build/tools/govos.
command = executable('govos', command_main, dependencies: [tools, cuda], install: true)

if meson.can_run_host_binaries()
  custom_target(
    output: 'govos.1',
    command: [find_program('make-man.py'), command, man_template],
    capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
endif
