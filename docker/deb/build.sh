#!/bin/sh
# Usage: docker/deb/build.sh STAGE VERSION OUTPUT
# Packs the tree that `make install` put in STAGE/debian/ocbad, with the Python client.
set -eu
umask 022

stage=$1 version=$2 output=$3
here=$(dirname "$0")
root=$stage/debian/ocbad
doc=$root/usr/share/doc/ocbad

install -D -m 644 -t "$root/usr/lib/python3/dist-packages/ocba" \
    clients/python/src/ocba/*.py clients/python/src/ocba/py.typed
install -D -m 644 /usr/share/doc/libjs-chart.js/copyright "$doc/copyright.chart.js"
strip --strip-unneeded "$root"/usr/bin/* "$root"/usr/lib/*/libocba.so."$version"
strip --strip-debug "$root"/usr/lib/*/libocba.a
gzip -9n "$root"/usr/share/man/man*/*

install -D -m 755 -t "$root/DEBIAN" "$here/postinst" "$here/prerm" "$here/postrm"
echo "activate-noawait ldconfig" >"$root/DEBIAN/triggers"
echo "libocba 0 ocbad (>= $version)" >"$root/DEBIAN/shlibs"
(cd "$root" && find lib usr -type f -exec md5sum {} + | sort -k 2 >DEBIAN/md5sums)

# dpkg-shlibdeps wants a source package's control file, though it needs nothing from it.
touch "$stage/debian/control"
depends=$(cd "$stage" && dpkg-shlibdeps -O debian/ocbad/usr/bin/*)
cat >"$root/DEBIAN/control" <<CONTROL
Package: ocbad
Version: $version
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEB_MAINTAINER:-The ocbad project}
Installed-Size: $(du -sk "$root" | cut -f 1)
Depends: ${depends#shlibs:Depends=}
Suggests: python3 (>= 3.9)
Section: science
Priority: optional
Description: choose the best of several noisy designs on a budget
 An HTTP daemon that tells simulation workers and dose-finding trials which
 design to sample next, with its command line, C library and Python client.
CONTROL

mkdir -p "$output"
dpkg-deb --root-owner-group --build "$root" "$output"
