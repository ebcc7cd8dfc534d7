#!/usr/bin/env bash
# Usage: tools/test.sh [STAGE...]
# Runs the stages unit, product, lint and fuzz, or only those that are named.
# These run only when named: address and thread, which each take a build of their own; gpu, which
# fails unless the CUDA tests pass on a real GPU; providers, which fetches 350 MB of
# ONNX Runtime's builds for accelerators; sam2, which fetches PyTorch; and debian13 and arm64, which need root.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh

stages=("$@")
((${#stages[@]})) || stages=(unit product lint fuzz)
reports=$PWD/build/reports
export CCACHE_IGNOREOPTIONS=-Werror # So that the clone's build finds this one's objects.
export GST_REGISTRY=$PWD/build/test-registry.bin

record() { # NAME STATUS
  local failure=
  (($2 == 0)) || failure='<failure/>'
  echo "<testcase classname='check' name='$1'>$failure</testcase>" >"$reports/check-$1.xml"
}

# check NAME COMMAND...: the command counts as one test, and its output is shown if it fails.
check() {
  local name=$1 status=0 start=$SECONDS
  shift
  "$@" >"$reports/$name.log" 2>&1 </dev/null || status=$?
  ((status == 0)) || tail -n 80 "$reports/$name.log"
  echo "$name: exit status $status after $((SECONDS - start)) s"
  record "$name" "$status"
}

failed() {
  grep -q failure "$reports/check-$1.xml"
}

# A runner that went well is counted by its own report, and not once more.
uncount() {
  local name
  for name in "$@"; do
    failed "$name" || rm "$reports/check-$name.xml"
  done
}

# gtest NAME PROGRAM [FLAG...]: in two halves at once. A crash counts as a failure too.
gtest() {
  local name=$1 shard
  shift
  for shard in 0 1; do
    GTEST_TOTAL_SHARDS=2 GTEST_SHARD_INDEX=$shard check "$name-$shard" \
      timeout 1500 "$@" --gtest_brief=1 --gtest_output="xml:$reports/$name-$shard.xml" &
  done
  wait
  uncount "$name-0" "$name-1"
}

build() { # FOLDER [OPTION...]
  configure "$@" -Dtests=enabled -Dwerror=true
}

release_build() {
  tools/fetch.sh --sam2 && build build -Dappearance=enabled && ninja -C build
}

# Both sanitizer builds are without CUDA, which also proves that way of building.
sanitizer_build() { # FOLDER SANITIZERS TARGET...
  local flags='-O1 -g1 -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS'
  flags+=' -DHWY_DISABLED_TARGETS=(HWY_SSSE3+HWY_SSE4)' # They are slow to build, and add nothing here.
  build "$1" -Db_sanitize="$2" -Db_lundef=false -Dcuda=disabled -Dbuildtype=plain \
    -Dcpp_args="$flags" &&
    ninja -C "$1" "${@:3}"
}

stage_unit() {
  gtest unit build/tests/govos-tests
  gtest allocation build/tests/govos-allocation-tests
  [[ ! -x build/tests/govos-gpu-tests ]] || gtest gpu build/tests/govos-gpu-tests
  # Codecs and network elements have leaks of their own.
  GST_TRACERS=leaks GST_DEBUG=GST_TRACER:7 gtest leaks build/tests/govos-tests \
    --gtest_filter='Concurrent.*:Time.*:Neighbours.*:Prior.*:ImportedFlow.*:Overlay.*:Live.*-*Rtp*'
}

stage_product() {
  check pytest /usr/bin/python3 -m pytest -q -p no:cacheprovider -n 2 --dist loadfile \
    --junitxml="$reports/product.xml" tests
  uncount pytest
}

stage_lint() {
  local tool
  for tool in format tidy shell flake8 mypy; do check "$tool" tools/lint.sh "$tool"; done
}

stage_address() {
  check address-build sanitizer_build build-address address,undefined tests/govos-tests
  if failed address-build; then return; fi
  # The suites left out are slow here, and run only code of ours that the others run too.
  # The test of lateness needs a build that keeps up with its frames, or the grid is halved.
  ASAN_OPTIONS=fast_unwind_on_malloc=0:malloc_context_size=12 \
    LSAN_OPTIONS=suppressions=$PWD/tests/support/leaks.supp G_SLICE=always-malloc \
    gtest address build-address/tests/govos-tests \
    --gtest_filter='-*Scenes.*:Spectral.*:*/Codecs.*:Live.WhenLateItReuses*'
}

stage_thread() {
  check thread-build sanitizer_build build-thread thread tests/govos-tests
  if failed thread-build; then return; fi
  # GCC 12's ThreadSanitizer cannot cope with the address randomisation of newer kernels.
  gtest thread setarch -R build-thread/tests/govos-tests --gtest_filter='Concurrent.*'
}

fuzz() {
  clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -DHWY_COMPILE_ONLY_STATIC -Icore -Icore/include tests/fuzz/flo_fuzzer.cpp core/flow/flo.cpp \
    core/flow/frame_pattern.cpp core/image/resample.cpp core/base/{thread_pool,task_queue}.cpp \
    -lhwy -o build/flo-fuzzer &&
    mkdir -p build/corpus &&
    printf 'PIEH\1\0\0\0\1\0\0\0%8s' '' >build/corpus/small &&
    printf 'PIEH\361\0\0\0\361\0\0\0%464648s' '' >build/corpus/shrunk &&
    build/flo-fuzzer -seed=1 -max_total_time=10 -malloc_limit_mb=64 -artifact_prefix=build/ build/corpus
}

stage_fuzz() {
  check fuzz fuzz
}

stage_providers() {
  GOVOS_TEST_PROVIDERS=1 check pytest-providers /usr/bin/python3 -m pytest -q -p no:cacheprovider \
    --junitxml="$reports/providers.xml" tests/command/test_providers.py
  uncount pytest-providers
}

compare_sam() {
  local python=build/sam2-check/bin/python
  /usr/bin/python3 -m venv build/sam2-check &&
    "$python" -m pip install -q -r models/requirements.txt &&
    build/tools/govos demo --force -o build/demo.mp4 &&
    ffmpeg -v error -nostdin -y -i build/demo.mp4 -vf 'select=not(mod(n\,4))' -fps_mode vfr -frames:v 2 build/demo-%d.png &&
    "$python" -B models/sam2_check.py build-downloads/sam2 build/demo-{1,2}.png 0.36,0.47,0.66,0.89 # Its object.
}

stage_sam2() {
  check sam2 compare_sam
}

# With the runtime that GOVOS_RUNTIME_PATH names, or else with PyPI's.
trunk_on_gpu() {
  [[ -n ${GOVOS_RUNTIME_PATH:-} ]] || tools/fetch.sh --provider cuda "$(uname -m)" build/cuda-runtime || return
  GOVOS_RUNTIME_PATH=${GOVOS_RUNTIME_PATH:-$PWD/build/cuda-runtime/provider} build/tools/govos \
    segment --force --inference-provider cuda build/demo.mp4 -o build/demo.jsonl
}

stage_gpu() {
  check gpu-clip build/tools/govos demo --force -o build/demo.mp4
  check gpu-device build/tools/govos segment --force --backend cuda build/demo.mp4 -o build/demo.jsonl
  check gpu-trunk trunk_on_gpu
  gtest gpu build/tests/govos-gpu-tests
  build/benchmarks/govos-benchmark stages build/demo.mp4 || true
}

# in_chroot NAME REPORTS PACKAGES COMMAND...: takes over the reports that the command leaves there.
in_chroot() {
  local name=$1 report
  check "$name" tools/chroot.sh "$name" "${3// /,}" "${@:4}"
  for report in "$(tail -n 1 "$reports/$name.log")/$2"/*.xml; do
    [[ ! -f $report ]] || cp "$report" "$reports/$name-${report##*/}"
  done
}

stage_debian13() {
  in_chroot debian13 build/reports "${BUILD_PACKAGES[*]} libgstreamer-plugins-bad1.0-dev \
${RUN_PACKAGES[*]} ${FETCH_PACKAGES[*]} ${TEST_PACKAGES[*]} gstreamer1.0-x" tools/test.sh unit product
}

stage_arm64() {
  # This also puts the runtime for arm64 into the cache, which the chroot gets a copy of.
  check arm64-fetch tools/fetch.sh aarch64 build-downloads-arm64
  local masks=${XDG_CACHE_HOME:-$HOME/.cache}/govos/masks.raw
  check arm64-masks env GOVOS_WRITE_MASKS="$masks" build/tests/govos-tests --gtest_filter='Portable.*'
  in_chroot arm64 build-arm64 "g++ g++-aarch64-linux-gnu meson ccache qemu-user pkgconf:arm64 \
libeigen3-dev libhwy-dev:arm64 zlib1g-dev:arm64 libgmock-dev:arm64 libopencv-imgproc-dev:arm64 \
${FETCH_PACKAGES[*]}" tools/test-arm64.sh /root/.cache/govos/masks.raw
}

for stage in "${stages[@]}"; do
  if ! declare -F "stage_$stage" >/dev/null; then
    echo "Usage: tools/test.sh [unit|product|lint|address|thread|fuzz|gpu|providers|sam2|debian13|arm64]..." >&2
    exit 2
  fi
done
install_packages "${BUILD_PACKAGES[@]}" "${RUN_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
[[ ! ${stages[*]} =~ lint|fuzz ]] || install_packages "${CHECK_PACKAGES[@]}"
rm -rf "$reports"
mkdir -p "$reports"
check build release_build
if ! failed build; then
  for stage in "${stages[@]}"; do "stage_$stage"; done
fi
/usr/bin/python3 tools/tally.py "$reports"
