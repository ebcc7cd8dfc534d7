#!/usr/bin/env bash
# Usage: tools/test-arm64.sh MASKS
# The part of `tools/test.sh arm64` that runs in its chroot. It leaves its reports in build-arm64/.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh

rm -f build-arm64/*.xml
tools/fetch.sh aarch64 build-downloads
configure build-arm64 --cross-file tools/arm64.ini -Dplugin=disabled -Dcuda=disabled \
  -Dappearance=enabled -Dtests=enabled -Dwerror=true
ninja -C build-arm64

# The test that is left out starts its own program again, which qemu-user cannot do.
run() {
  GOVOS_COMPARE_MASKS=$1 GTEST_TOTAL_SHARDS=2 GTEST_SHARD_INDEX=$2 \
    qemu-aarch64 -cpu cortex-a72 build-arm64/tests/govos-core-tests --gtest_brief=1 \
    --gtest_filter='-Guest.AHostsRuntime*' --gtest_output="xml:build-arm64/arm64-$2.xml"
}
run "$1" 0 &
run "$1" 1
wait $!
