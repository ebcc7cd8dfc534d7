# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: the Debian packages that each job needs, and the build.
# Ubuntu has the same names.

BUILD_PACKAGES=(
  g++ meson pkgconf libeigen3-dev libhwy-dev libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  zlib1g-dev libcli11-dev libgdk-pixbuf-2.0-dev libopencv-core-dev libopencv-imgproc-dev
  libavcodec-dev libavfilter-dev libavformat-dev libswresample-dev
)
# The analytics metas came with GStreamer 1.24, and so with Debian 13.
if ! grep -qs '^VERSION_ID="\(12\|22.04\)"' /etc/os-release; then
  BUILD_PACKAGES+=(libgstreamer-plugins-bad1.0-dev)
fi
# For tools/fetch.sh.
FETCH_PACKAGES=(python3-pip python3-numpy python3-onnx ca-certificates)
# The command needs base, and good for cameras. The others are for launch lines: parsers (bad),
# x264 (ugly), and decoders, FFV1 and ProRes (libav).
RUN_PACKAGES=(
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good
  gstreamer1.0-tools gstreamer1.0-plugins-bad gstreamer1.0-plugins-ugly gstreamer1.0-libav
)
TEST_PACKAGES=(
  libgmock-dev libopencv-video-dev python3-pytest-xdist python3-gi python3-numpy python3-pil
  python3-onnx gir1.2-gst-plugins-base-1.0 gir1.2-gst-rtsp-server-1.0 parallel git ffmpeg dpkg-dev
  python3-opencv python3-venv python3-dev ccache lintian openssl man-db
)
# For the stages lint and fuzz.
CHECK_PACKAGES=(clang libclang-rt-dev clang-format clang-tidy shellcheck flake8 mypy)

# as_root COMMAND...
as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of its arguments that are missing. Without apt, it lists them.
install_packages() {
  local missing=() package
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. Make sure that you have what Debian calls: $*" >&2
    return 0
  fi
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# configure FOLDER [OPTION...], from the top of the sources.
configure() {
  local again=()
  export CCACHE_BASEDIR=$PWD # Unity builds name their sources by absolute paths.
  [[ -f $1/build.ninja ]] && again=(--reconfigure)
  meson setup "${again[@]}" "$@"
}
