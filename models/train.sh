#!/usr/bin/env bash
# Usage: models/train.sh DATA CACHE [STAGE...]
#
# Trains every network that we ship, into this folder. DATA has the sets that models/README.md
# names, and CACHE takes about 15 GB. The stages are stills, views, pretraining, clips, head,
# classifier, affinity and confirmer; each needs those before it, and all run if none is named. It
# needs a build with the benchmarks, ffmpeg, and a python3 with the packages of requirements.txt.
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
    overlaps {shadows,distant}{0,1}
}

stage_pretraining() {
  "${train[@]}" --easy --steps 8500 --stop 6200 --output "$cache/easy.pt" stills{0,1}
  "${train[@]}" --steps 2200 --rate 3.5e-3 --start "$cache/easy.pt" --output "$cache/hard.pt" \
    stills{0,1}
}

stage_clips() {
  "${train[@]}" --steps 3000 --rate 3e-3 --start "$cache/hard.pt" --output "$cache/clips.pt" \
    stills{0,1} fold{0,1} pairs{0,0,0,1,1,1} scenery portraits holders holders crowds
}

finish() { # NAME SEED [PART...]
  "${train[@]}" --steps 4500 --rate 2.5e-3 --seed "$2" --start "$cache/clips.pt" \
    --output "$cache/$1.pt" stills{0,1,2,2} fold{0,1} pairs{0,0,0,1,1,1} "${@:3}"
}

stage_plain() { finish plain 0 portraits holders holders crowds; }
stage_shaded() { finish shaded 0 portraits holders holders crowds shadows{0,1}; }
stage_distant0() { finish distant0 1 portraits{,,} holders holders crowds distant{0,1} shadows0; }
stage_distant1() { finish distant1 2 portraits{,,} holders holders crowds distant{0,1} shadows1; }

# The mean of four runs, which differ in their seeds and in their shares of the rarer views.
stage_head() {
  beside 'plain distant0' 'shaded distant1'
  ./average.py --cache "$cache" --runs "$cache"/{distant0,distant1,shaded,plain}.pt \
    --output "$cache/mean.pt" stills{0,1,2,2} fold{0,1} pairs{0,0,0,1,1,1} portraits portraits \
    holders holders crowds distant0 shadows0
  ./export.py "$cache/mean.pt" .
}

stage_classifier() {
  ./classifier.py --cache "$cache" --output classifier.onnx {stills,fold,distant}{0,1} scenery \
    nuisances portraits crowds neighbours overlaps
  # For the confirmer's training: one that has seen no clip.
  mkdir -p "$cache/naive"
  ./classifier.py --cache "$cache" --output "$cache/naive/classifier.onnx" stills{0,1,2} portraits
}

stage_affinity() {
  ./affinity.py --data "$data" --cache "$cache" --output affinity.onnx stills{0,1} fold{0,1} \
    portraits holders couples{,,} neighbours{,} overlaps{,}
}

# It learns from the tracks that the other networks lead to, so the build takes those first.
stage_confirmer() {
  ninja -C "$build" benchmarks/govos-tracks
  ln -sf "$build"/models/{{dinov2,neck,head}.onnx,libgovos-ort.so.1} "$cache/naive"
  ./tracks.py --data "$data" --cache "$cache" --naive "$cache/naive" --output "$cache/tracks" \
    "$build/benchmarks/govos-tracks"
  ./train_confirmer.py --tracks "$cache/tracks" --output confirmer.onnx
}

stage_all() {
  run stills
  beside views pretraining
  beside clips 'classifier affinity'
  run 'head confirmer'
}

(($# > 0)) || set -- all
for stage; do
  if ! declare -F "stage_$stage" >/dev/null; then
    echo "There is no stage $stage." >&2
    exit 2
  fi
done
run "$*"
