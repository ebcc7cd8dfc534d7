#!/usr/bin/env bash
# Usage: tools/fetch.sh [--from FOLDER] [--provider cuda|openvino] [--sam2] [MACHINE FOLDER]
# Puts what the networks need, and the repository does not hold, into build-downloads/ or FOLDER:
# ONNX Runtime from PyPI, and DINOv2-small from huggingface.co. Each is pinned by SHA-256, and
# fetched only once for each user. It deletes nothing there.
#
# --from, or GOVOS_FETCH_FROM, names a folder that has those files, for a machine that is offline.
# --provider also fetches a build of ONNX Runtime that runs the trunk on an accelerator.
# --sam2 also fetches SAM 2.1 from huggingface.co, for preset=best.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"

# Later builds on PyPI send telemetry, and the plugin must never go to the network.
declare -A WHEELS=(
  [cpu-x86_64]='onnxruntime==1.24.4 e54ad52e61d2d4618dcff8fa1480ac66b24ee2eab73331322db1049f11ccf330'
  [cpu-aarch64]='onnxruntime==1.24.4 046ff290045a387676941a02a8ae5c3ebec6b4f551ae228711968c4a69d8f6b7'
  [cuda-x86_64]='onnxruntime-gpu==1.24.4 c2a698659271c28220b3f56fe9b63f70eae3b3c36afa544201bf750b929a36dc'
  [openvino-x86_64]='onnxruntime-openvino==1.24.1 3007c803634cc69c6d52af1dea7ce729d9bb62b9a11070fd2f959119199007a8'
)
HUB_CLIENT=huggingface_hub==0.36.0

fail() {
  echo "fetch.sh: $1" >&2
  exit "${2:-1}"
}

from=${GOVOS_FETCH_FROM:-}
provider=
sam=
while [[ ${1:-} == --sam2 ]] || { [[ ${1:-} == --from || ${1:-} == --provider ]] && (($# > 1)); }; do
  case $1 in
    --from) from=$2 && shift ;;
    --provider) provider=$2 && shift ;;
    *) sam=yes ;;
  esac
  shift
done
if (($# != 0 && $# != 2)) || [[ ! $provider =~ ^(|cuda|openvino)$ ]]; then
  fail "Usage: tools/fetch.sh [--from FOLDER] [--provider cuda|openvino] [--sam2] [MACHINE FOLDER]" 2
fi
machine=${1:-$(uname -m)}
target=${2:-build-downloads}
[[ $target == /* ]] || target=$root/$target
cache=${XDG_CACHE_HOME:-$HOME/.cache}/govos
[[ ! -d $target/sam2 ]] || sam=yes # It is kept up to date.
stamp=$(echo "$machine $sam" |
  cat - "$root"/tools/{fetch.sh,unpack-runtime.py} "$root"/models/{{graph,trunk,seal,sam2*}.py,weights.txt} | sha256sum)
[[ -n $provider || ! -f $target/stamp || $(<"$target/stamp") != "$stamp" ]] || exit 0

install_packages "${FETCH_PACKAGES[@]}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$cache" "$work/result"

# The wheel holds an ordinary C library, which is the same for every version of Python.
download_wheel() { # REQUIREMENT
  /usr/bin/python3 -m pip download -q --no-deps --only-binary :all: --python-version 3.11 \
    --platform "manylinux_2_28_$machine" -d "$work/wheel" "$1" &&
    mv "$work"/wheel/*.whl "$work/fetched"
}

download_weights() { # REPOSITORY FILE REVISION
  { [[ -d $work/client ]] ||
    /usr/bin/python3 -m pip install -q --no-compile --target "$work/client" "$HUB_CLIENT"; } &&
    PYTHONPATH=$work/client /usr/bin/python3 -B -c '
import sys, huggingface_hub
try:
    huggingface_hub.hf_hub_download(*sys.argv[1:3], revision=sys.argv[3], local_dir=sys.argv[4])
except Exception as error:  # Its Xet client raises RuntimeError.
    sys.exit(f"{type(error).__name__}: {error}")' "$@" "$work/hub" &&
    mv "$work/hub/$2" "$work/fetched"
}

has_sum() { # FILE SUM
  [[ -f $1 && $(sha256sum <"$1") == "$2 "* ]]
}

# pinned SUM NAME COMMAND...: leaves that file in the cache, under its sum.
pinned() {
  local file
  has_sum "$cache/$1" "$1" && return
  if [[ -n $from ]]; then
    for file in "$from"/*; do
      if has_sum "$file" "$1"; then cp -- "$file" "$cache/$1" && return; fi
    done
    echo "fetch.sh: \"$from\" lacks $2, so it is downloaded." >&2
  fi
  "${@:3}" || fail "Cannot download $2."
  has_sum "$work/fetched" "$1" || fail "The download of $2 does not have the SHA-256 $1."
  mv "$work/fetched" "$cache/$1"
}

runtime() { # KIND FOLDER
  local requirement sum
  [[ -v WHEELS[$1-$machine] ]] || fail "No $1 build of ONNX Runtime is pinned for $machine."
  read -r requirement sum <<<"${WHEELS[$1-$machine]}"
  pinned "$sum" "the wheel of $requirement from PyPI" download_wheel "$requirement"
  /usr/bin/python3 -B "$root/tools/unpack-runtime.py" "$cache/$sum" "$2"
}

# convert NAME FOLDER: models/weights.txt pins the weights, and models/NAME.py writes their graphs.
convert() {
  local repository file revision sum
  read -r _ repository file revision sum < <(grep "^$1 " "$root/models/weights.txt")
  pinned "$sum" "$file of $repository from huggingface.co" download_weights "$repository" "$file" "$revision"
  mkdir -p "$2"
  /usr/bin/python3 -B "$root/models/$1.py" "$cache/$sum" "$2"
}

licence() { # ORIGIN CHANGES
  printf '%s, under the Apache License 2.0:\n%s\ngovos converts it to ONNX, %s.\n' "$1" \
    https://www.apache.org/licenses/LICENSE-2.0 "$2"
  [[ ! -f /usr/share/common-licenses/Apache-2.0 ]] || cat /usr/share/common-licenses/Apache-2.0
}

result=$work/result
convert trunk "$result"
runtime cpu "$result"
[[ -z $provider ]] || runtime "$provider" "$result/provider"
licence "DINOv2 is by Meta Platforms, Inc. (Oquab et al., 2023)" \
  "rounds its weights, folds a resizing into its first layer, and merges like tokens" >"$result/LICENSE.dinov2"
if [[ -n $sam ]]; then
  convert sam2 "$result/sam2"
  licence "SAM 2.1 is by Meta Platforms, Inc. (Ravi et al., 2024)" \
    "rounds its weights, and runs it on a smaller picture" >"$result/sam2/LICENSE.sam2"
fi

mkdir -p -- "$target"
# A library that is in use must be replaced, and not written over.
cp -r --remove-destination "$result/." "$target/"
echo "$stamp" >"$target/stamp"
