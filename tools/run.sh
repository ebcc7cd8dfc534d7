#!/usr/bin/env bash
# Usage: tools/run.sh [--preset PRESET] [VIDEO]
# Builds govos, highlights the object in VIDEO or in a generated clip, and prints the result's path.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

preset=balanced
[[ ${1:-} != --preset=* ]] || set -- --preset "${1#*=}" "${@:2}"
if [[ ${1:-} == --preset ]]; then
  preset=${2:-}
  shift $(($# > 1 ? 2 : 1))
fi
if (($# > 1)) || [[ ! $preset =~ ^(fast|balanced|quality|best)$ ]]; then
  echo "Usage: tools/run.sh [--preset fast|balanced|quality|best] [VIDEO]" >&2
  exit 2
fi
extras=()
[[ $preset != best ]] || extras=(--sam2)

fetch_log=$root/build/fetch.log
fetched=true
{
  install_packages "${BUILD_PACKAGES[@]}" "${RUN_PACKAGES[@]}"
  mkdir -p "$root/build"
  "$root/tools/fetch.sh" "${extras[@]}" 2>&1 | tee "$fetch_log" || fetched=false
  (
    cd "$root"
    [[ -f build/build.ninja && build/build.ninja -nt build-downloads/stamp ]] ||
      configure build -Dtools=enabled
    ninja -C build gst/libgstgovos.so tools/govos
  )
} >&2

govos=$root/build/tools/govos
results=$root/build/results
mkdir -p "$results"
input=${1:-$results/demo.mp4}
(($#)) || "$govos" demo --force -o "$input"
name=$(basename -- "$input")
output=$results/${name%.*}-highlighted.mp4
"$govos" segment --force --preset "$preset" --set govosoverlay.mode=objects -o "$output" -- "$input"
if ! "$fetched"; then
  cat >&2 <<END
run.sh: The networks could not be fetched, and masks are much worse without them. The cause:
$(tail -n 2 "$fetch_log")
run.sh: Run this again when pypi.org and huggingface.co can be reached, or name a folder that has
their files in GOVOS_FETCH_FROM. docs/installing.md says which.
END
fi
printf '%s\n' "$output"
