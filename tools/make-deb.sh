#!/usr/bin/env bash
# Builds a Debian package of the plugin, the command, the library and the headers, and prints its path.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh

build=$PWD/build-deb
stage=$build/debian/govos
{
  install_packages "${BUILD_PACKAGES[@]}" dpkg-dev
  tools/fetch.sh
  configure "$build" --prefix=/usr --strip -Dappearance=enabled -Dtools=enabled -Dtests=disabled
  rm -rf "$build/debian"
  meson install -C "$build" --destdir "$stage"
} >&2
install -Dm644 LICENSE "$stage/usr/share/doc/govos/copyright"
cp -r README.md docs "$stage/usr/share/doc/govos/"

cd "$build"
mkdir "$stage/DEBIAN"
touch debian/control # dpkg-shlibdeps wants one.
libraries=$(dpkg-shlibdeps -O "$stage/usr/bin/govos" "$stage"/usr/lib/*/libgovos.so.*.*.* \
  "$stage"/usr/lib/*/gstreamer-1.0/libgstgovos.so "$stage"/usr/lib/*/govos/*.so.1 2>/dev/null)
version=$("$stage/usr/bin/govos" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
cat >"$stage/DEBIAN/control" <<END
Package: govos
Version: $version
Architecture: $architecture
Maintainer: The govos authors
Section: video
Priority: optional
Depends: ${libraries#shlibs:Depends=}$(printf ', %s' "${RUN_PACKAGES[@]:1}")
Recommends: ${RUN_PACKAGES[0]}
Description: cuts the main moving object out of a video
 GStreamer elements and a command that need no prompt. The package holds ONNX
 Runtime and two small networks.
END
echo "activate-noawait ldconfig" >"$stage/DEBIAN/triggers"
package=$build/govos_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$stage" "$package" >&2
printf '%s\n' "$package"
