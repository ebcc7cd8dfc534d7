# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: the Debian 12 packages that each job needs, and the build.

BUILD_PACKAGES=(
  g++ meson pkgconf libeigen3-dev libhwy-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  zlib1g-dev libcli11-dev libgdk-pixbuf-2.0-dev libopencv-core-dev libopencv-imgproc-dev
  libavcodec-dev libavfilter-dev libavformat-dev libswresample-dev
)
# For tools/fetch.sh.
FETCH_PACKAGES=(python3-pip python3-numpy python3-onnx ca-certificates)
# Demuxers, muxers and PNG (base, good), x264 (ugly), and decoders, FFV1, ProRes and AAC (libav).
# bad has the parsers for H.264 and H.265.
RUN_PACKAGES=(
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad
  gstreamer1.0-plugins-ugly gstreamer1.0-libav
)
TEST_PACKAGES=(
  libgmock-dev libopencv-video-dev python3-pytest-xdist python3-gi python3-numpy python3-pil
  gir1.2-gst-plugins-base-1.0 gir1.2-gst-rtsp-server-1.0 parallel git ffmpeg dpkg-dev ccache
  clang libclang-rt-14-dev clang-format clang-tidy shellcheck flake8 mypy
)

# Installs those of its arguments that are missing.
install_packages() {
  local missing=() sudo=() package
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# configure FOLDER [OPTION...]
configure() {
  local again=()
  [[ -f $1/build.ninja ]] && again=(--reconfigure)
  meson setup "${again[@]}" "$@"
}
