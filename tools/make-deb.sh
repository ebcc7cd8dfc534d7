#!/usr/bin/env bash
# Usage: tools/make-deb.sh [--sam2]
# Builds a Debian package of the plugin, the command, the library and the headers, and prints its path.
# With --sam2 it builds the package of SAM 2.1's weights in its place, which preset=best needs.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh

if (($# > 1)) || [[ ${1:---sam2} != --sam2 ]]; then
  echo "Usage: tools/make-deb.sh [--sam2]" >&2
  exit 2
fi
name=govos${1:+-sam2}
version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" meson.build)
architecture=$(dpkg --print-architecture)
build=$PWD/build-deb
stage=$build/debian/$name
docs=$stage/usr/share/doc/$name

# control LINE...
control() {
  mkdir -p "$stage/DEBIAN"
  printf '%s\n' "Package: $name" "Version: $version" "Architecture: $architecture" \
    "Maintainer: The govos authors" "Section: video" "Priority: optional" "$@" >"$stage/DEBIAN/control"
}

stage_govos() {
  local libraries
  install_packages "${BUILD_PACKAGES[@]}"
  tools/fetch.sh
  configure "$build" --prefix=/usr --strip -Dappearance=enabled -Dtools=enabled -Dtests=disabled
  meson install -C "$build" --destdir "$stage"
  # The first needs drivers that no package of ours can name.
  rm -rf "$stage"/usr/lib/*/govos/{provider,sam2}
  cp -r README.md docs "$docs/"
  {
    cat tools/deb/copyright
    printf '\nLicense: MIT\n'
    sed -n '/^Permission/,$p' LICENSE | sed 's/^$/./; s/^/ /'
    [[ ! -f $build/cuda/device_backend.o ]] || { echo && cat tools/deb/copyright-cuda; }
  } >"$docs/copyright"
  gzip -9n "$stage"/usr/share/man/man1/*.1
  chmod a-x "$stage"/usr/lib/*/{govos/*,gstreamer-1.0/*,libgovos.so.*.*.*}

  mkdir "$stage/DEBIAN"
  touch "$build/debian/control" # dpkg-shlibdeps wants one.
  libraries=$(cd "$build" && dpkg-shlibdeps -O "$stage/usr/bin/govos" "$stage"/usr/lib/*/libgovos.so.*.*.* \
    "$stage"/usr/lib/*/gstreamer-1.0/libgstgovos.so "$stage"/usr/lib/*/govos/*.so.1 2>/dev/null)
  control "Depends: ${libraries#shlibs:Depends=}$(printf ', %s' "${RUN_PACKAGES[@]:0:2}")" \
    "Recommends: $(printf ', %s' "${RUN_PACKAGES[@]:2}" | cut -c3-)" \
    "Suggests: govos-sam2" \
    "Description: cuts the moving objects out of a video" \
    " GStreamer elements and a command that need no prompt. The package holds ONNX" \
    " Runtime and the networks."
  echo "activate-noawait ldconfig" >"$stage/DEBIAN/triggers"
  echo "libgovos 0 govos (>= $version)" >"$stage/DEBIAN/shlibs"
}

stage_govos-sam2() {
  tools/fetch.sh --sam2
  install -Dm644 -t "$stage/usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)/govos/sam2" \
    build-downloads/sam2/*.onnx
  install -Dm644 tools/deb/copyright-sam2 "$docs/copyright"
  control "Depends: govos (= $version)" \
    "Description: weights for the best masks of govos" \
    " SAM 2.1, converted to ONNX. Only preset=best and appearance=sam2 need it."
}

package=$build/${name}_${version}_$architecture.deb
{
  install_packages dpkg-dev
  rm -rf "$stage"
  "stage_$name"
  printf '%s (%s) unstable; urgency=medium\n\n  * See the history of the sources.\n\n -- The govos authors  %s\n' \
    "$name" "$version" "$(date -R)" | gzip -9n >"$docs/changelog.gz"
  install -Dm644 tools/deb/lintian-overrides "$stage/usr/share/lintian/overrides/$name"
  chmod -R go-w "$stage"
  dpkg-deb -Zgzip --root-owner-group --build "$stage" "$package"
} >&2
printf '%s\n' "$package"
