#!/usr/bin/env bash
# Usage: tools/lint.sh format|tidy|shell|flake8|mypy
# One check of the sources. tidy needs a configured build/.
set -euo pipefail
cd "$(dirname "$0")/.."

sources() {
  git ls-files -z --cached --others --exclude-standard -- "$@"
}

case ${1:-} in
  format) sources '*.c' '*.cpp' '*.h' '*.cu' '*.cuh' | xargs -0 clang-format --dry-run --Werror ;;
  tidy)
    # All that build/ compiles, and then the few files that it doesn't.
    run-clang-tidy -quiet -j "$(nproc)" -p build
    clang-tidy --quiet cuda/absent.cpp tests/fuzz/*.cpp tests/support/glib_for_tsan.cpp -- \
      -std=c++20 -Icore -Icore/include -isystem /usr/include/glib-2.0 \
      -isystem "$(pkg-config --variable=libdir glib-2.0)/glib-2.0/include"
    [[ -d build/nanobind ]] ||
      /usr/bin/python3 -m pip install -q --target build/nanobind "$(grep -o 'nanobind==[0-9.]*' pyproject.toml)"
    sources 'python/*.cpp' | xargs -0 -P "$(nproc)" -I FILE clang-tidy --quiet FILE -- -std=c++20 \
      -DGOVOS_VERSION='"0"' -Icore -Icore/include -isystem build/nanobind/nanobind/include \
      -isystem "$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')"
    ;;
  shell) sources '*.sh' '*.bash' .ci/run | xargs -0 shellcheck -x ;;
  flake8) sources '*.py' | xargs -0 /usr/bin/python3 -m flake8 --max-line-length=100 ;;
  mypy)
    sources '*.py' '*.pyi' ':!tests/' |
      xargs -0 /usr/bin/python3 -m mypy --cache-dir=build/mypy
    ;;
  *)
    echo "Usage: tools/lint.sh format|tidy|shell|flake8|mypy" >&2
    exit 2
    ;;
esac
