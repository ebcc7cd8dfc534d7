#!/usr/bin/env bash
# Usage: tools/chroot.sh NAME PACKAGES COMMAND...
# Runs a command in a Debian 13 chroot that has those packages (with commas between), on a copy of
# the sources. It prints the copy's path last. The chroot is made once, in the user's cache, from
# deb.debian.org or GOVOS_DEBIAN_MIRROR.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh

cache=${XDG_CACHE_HOME:-$HOME/.cache}
root=$cache/govos-chroots/$1
packages=$2
shift 2

install_packages mmdebstrap rsync
if [[ ! -f $root.packages || $(<"$root.packages") != "$packages" ]]; then
  architectures=$(dpkg --print-architecture)
  [[ $packages != *:arm64* ]] || architectures+=,arm64
  mkdir -p "${root%/*}"
  as_root rm -rf --one-file-system "$root" "$root.packages"
  as_root mmdebstrap --quiet --variant=apt --architectures="$architectures" --include="$packages" \
    --dpkgopt=force-unsafe-io trixie "$root" "deb ${GOVOS_DEBIAN_MIRROR:-http://deb.debian.org/debian} trixie main"
  echo "$packages" >"$root.packages"
fi

as_root rsync -a --no-owner --no-group --delete --exclude='/build*' ./ "$root/govos/"
as_root rsync -a --mkpath "$cache/govos/" "$root/root/.cache/govos/"
# A test downloads a model, perhaps through a proxy whose certificate only this machine trusts.
as_root cp /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs/"
# The mounts end with the namespace, so none is ever left behind.
status=0
mapfile -t hub < <(env | grep ^HF_)
# shellcheck disable=SC2016
as_root unshare --mount bash -ec '
  mount -t proc proc "$0/proc"
  mount --rbind /dev "$0/dev"
  mount --rbind /sys "$0/sys"
  exec chroot "$0" env -i -C /govos HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin "$@"' \
  "$root" "${hub[@]}" "$@" || status=$?
echo "$root/govos"
exit $status
