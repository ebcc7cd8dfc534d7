#!/usr/bin/env bash
# Usage: tools/run.sh [VIDEO]
# Builds govos, highlights the object in VIDEO or in a generated clip, and prints the result's path.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

if (($# > 1)); then
  echo "Usage: tools/run.sh [VIDEO]" >&2
  exit 2
fi

(
  cd "$root"
  install_packages "${BUILD_PACKAGES[@]}" "${RUN_PACKAGES[@]}"
  tools/fetch.sh || echo "run.sh: Going on without learned appearance."
  [[ -f build/build.ninja && build/build.ninja -nt build-downloads/stamp ]] ||
    configure build -Dtools=enabled
  ninja -C build gst/libgstgovos.so tools/govos
) >&2

govos=$root/build/tools/govos
results=$root/build/results
mkdir -p "$results"
input=${1:-$results/demo.mp4}
(($#)) || "$govos" demo --force -o "$input"
name=$(basename -- "$input")
output=$results/${name%.*}-highlighted.mp4
"$govos" segment --force -o "$output" -- "$input"
printf '%s\n' "$output"
