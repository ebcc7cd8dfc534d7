# shellcheck shell=bash
# Completion of the govos command for bash. The flags and their values are read from --help.

_govos() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} help words=
  if ((COMP_CWORD == 1)); then
    words="$("$1" --help 2>/dev/null | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p') --help --version"
  else
    help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null)
    if [[ $current == -* ]]; then
      words=$(sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p' <<<"$help")
    elif [[ $previous =~ ^--[a-z-]+$ && $help =~ \ $previous\ TEXT:\{([^}]*)\} ]]; then
      words=${BASH_REMATCH[1]//,/ }
    fi
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# With no word to offer, bash completes a file's name.
complete -o default -F _govos govos
