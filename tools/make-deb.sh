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
  rm -rf "$stage"/usr/lib/*/govos/provider # It needs drivers that no package of ours can name.
} >&2
version=$("$stage/usr/bin/govos" --version | cut -d' ' -f2)
docs=$stage/usr/share/doc/govos
cp -r README.md docs "$docs/"
{
  cat tools/deb/copyright
  printf '\nLicense: MIT\n'
  sed -n '/^Permission/,$p' LICENSE | sed 's/^$/./; s/^/ /'
  [[ ! -f $build/cuda/device_backend.o ]] || { echo && cat tools/deb/copyright-cuda; }
} >"$docs/copyright"
printf 'govos (%s) unstable; urgency=medium\n\n  * See the history of the sources.\n\n -- The govos authors  %s\n' \
  "$version" "$(date -R)" | gzip -9n >"$docs/changelog.gz"
gzip -9n "$stage"/usr/share/man/man1/*.1
install -Dm644 tools/deb/lintian-overrides "$stage/usr/share/lintian/overrides/govos"
chmod -R go-w "$stage"
chmod a-x "$stage"/usr/lib/*/{govos/*,gstreamer-1.0/*,libgovos.so.*.*.*}

cd "$build"
mkdir "$stage/DEBIAN"
touch debian/control # dpkg-shlibdeps wants one.
libraries=$(dpkg-shlibdeps -O "$stage/usr/bin/govos" "$stage"/usr/lib/*/libgovos.so.*.*.* \
  "$stage"/usr/lib/*/gstreamer-1.0/libgstgovos.so "$stage"/usr/lib/*/govos/*.so.1 2>/dev/null)
architecture=$(dpkg --print-architecture)
cat >"$stage/DEBIAN/control" <<END
Package: govos
Version: $version
Architecture: $architecture
Maintainer: The govos authors
Section: video
Priority: optional
Depends: ${libraries#shlibs:Depends=}$(printf ', %s' "${RUN_PACKAGES[@]:0:2}")
Recommends: $(printf ', %s' "${RUN_PACKAGES[@]:2}" | cut -c3-)
Description: cuts the moving objects out of a video
 GStreamer elements and a command that need no prompt. The package holds ONNX
 Runtime and the networks.
END
echo "activate-noawait ldconfig" >"$stage/DEBIAN/triggers"
package=$build/govos_${version}_$architecture.deb
echo "libgovos 0 govos (>= $version)" >"$stage/DEBIAN/shlibs"
dpkg-deb -Zgzip --root-owner-group --build "$stage" "$package" >&2
printf '%s\n' "$package"
