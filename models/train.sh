#!/usr/bin/env bash
# Usage: models/train.sh DATA CACHE [STAGE...]
#
# Trains every network that we ship, into this folder. DATA has the sets that models/README.md
# names, and CACHE takes about 12 GB. The stages are stills, views, pretraining, head, classifier,
# affinity and confirmer; each needs those before it, and all run if none is named. It needs a build
# with the benchmarks, ffmpeg, and a python3 with the packages of requirements.txt.
set -euo pipefail

if (($# < 2)); then
  sed -n '2,7s/^# \?//p' "$0" >&2
  exit 2
fi
data=$(realpath "$1")
mkdir -p "$2"
cache=$(realpath "$2")
shift 2
cd "$(dirname "$0")"
build=$(realpath ../build)
train=(./train.py --cache "$cache")

# Runs two lists of stages at once, since most stages keep to one core. Both run to their ends.
beside() {
  local first second status=0
  run "$1" &
  first=$!
  run "$2" &
  second=$!
  wait "$first" || status=$?
  wait "$second" || status=$?
  return "$status"
}

run() { # "STAGE..."
  local stage start
  for stage in $1; do
    start=$SECONDS
    "stage_$stage"
    echo "The stage $stage took $((SECONDS - start)) s."
  done
}

prepare() { # PART...
  ./prepare.py --data "$data" --trunk "$build/models/dinov2.onnx" --stages "$cache/stages" \
    --cache "$cache" "$@"
}

stage_stills0() { prepare stills0; }
stage_stills1() { prepare stills1; }
stage_stills() { beside stills0 stills1; }

stage_views() {
  ./annotate.py --data "$data" --cache "$cache"
  for video in "$data"/davis-train/video/*.mp4; do
    ffmpeg -v error -nostdin -i "$video" -pix_fmt yuv420p -f yuv4mpegpipe - |
      "$build/benchmarks/govos-stages" "$cache/stages/$(basename "$video" .mp4)" none
  done
  prepare stills2 {fold,pairs}{0,1} scenery nuisances portraits holders crowds couples neighbours \
    shadows{0,1}
}

stage_pretraining() {
  "${train[@]}" --easy --steps 8500 --stop 6200 --output "$cache/easy.pt" stills{0,1}
  "${train[@]}" --steps 2200 --rate 3.5e-3 --start "$cache/easy.pt" --output "$cache/hard.pt" \
    stills{0,1}
}

stage_head() {
  "${train[@]}" --steps 3000 --rate 3e-3 --start "$cache/hard.pt" --output "$cache/clips.pt" \
    stills{0,1} fold{0,1} pairs{0,0,0,1,1,1} scenery portraits holders holders crowds
  "${train[@]}" --steps 4500 --rate 2.5e-3 --start "$cache/clips.pt" --output "$cache/all.pt" \
    stills{0,1,2,2} fold{0,1} pairs{0,0,0,1,1,1} portraits holders holders crowds shadows{0,1}
  ./export.py "$cache/all.pt" .
}

stage_classifier() {
  ./classifier.py --cache "$cache" --output classifier.onnx {stills,fold}{0,1} scenery nuisances \
    portraits crowds
}

stage_affinity() {
  ./affinity.py --cache "$cache" --output affinity.onnx stills{0,1} fold{0,1} portraits holders \
    couples{,,} neighbours{,,}
}

# It learns from the tracks that the other networks lead to, so the build takes those first.
stage_confirmer() {
  ninja -C "$build" benchmarks/govos-tracks
  ./tracks.py --data "$data" --cache "$cache" --output "$cache/tracks" \
    "$build/benchmarks/govos-tracks"
  ./train_confirmer.py --tracks "$cache/tracks" --output confirmer.onnx
}

stage_all() {
  run stills
  beside views pretraining
  beside head 'classifier affinity'
  run confirmer
}

(($# > 0)) || set -- all
for stage; do
  if ! declare -F "stage_$stage" >/dev/null; then
    echo "There is no stage $stage." >&2
    exit 2
  fi
done
run "$*"
