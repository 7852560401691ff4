#!/usr/bin/env bash
# usage: install.sh BUILD-FOLDER [PACKAGE.deb]
# Installs the build, or unpacks the package, and runs use.sh on the result: moved to an awkward
# path, without root, and with the checkout and the build folder hidden where the system allows.
set -euo pipefail
umask 022
source=$(realpath "$(dirname "$0")/../../..") build=$(realpath "$1")
scratch=$(mktemp -d /tmp/bqsim-test-XXXXXX)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
prefix="$scratch/moved [1] prefix"

if (($# == 2)); then
    dpkg-deb --extract "$2" "$scratch/stage"
else
    # Folder by folder, since the top one would replace the manifest of a real installation.
    for folder in sim plugins viewer sim/cli/package; do
        [[ ! -e $build/$folder/cmake_install.cmake ]] ||
            DESTDIR="$scratch/stage" cmake --install "$build/$folder" --prefix /usr >/dev/null
    done
fi
mv "$scratch/stage/usr" "$prefix"
rmdir "$scratch/stage"

# Debug information names the sources.
if grep -qx CMAKE_BUILD_TYPE:STRING=Release "$build/CMakeCache.txt" &&
    grep -rlF -e "$source/" -e "$build/" "$prefix"; then
    echo "these files hold the path of the checkout or of the build folder" >&2
    exit 1
fi

install -m 755 "$source/tests/system/package/use.sh" "$scratch"
mkdir -m 755 "$scratch/links"
ln -s "$prefix/bin/bqsim" "$scratch/links"
mkdir -m 777 "$scratch/home"
chmod 755 "$scratch"
chmod -R a-w "$prefix"
cd "$scratch/home"

if ((EUID == 0)); then
    isolate=(unshare --mount) drop=(setpriv --reuid=65534 --regid=65534 --clear-groups)
else
    isolate=(unshare --mount --map-root-user) drop=(unshare --map-user=65534 --map-group=65534)
fi
use=(env -i HOME="$PWD" PATH="$scratch/links:/usr/bin:/bin" ../use.sh "$prefix")
# shellcheck disable=SC2016 # The inner shell expands them.
hide=(sh -c 'mount -t tmpfs none "$1" && mount -t tmpfs none "$2" && shift 2 && exec "$@"' sh
    "$build" "$source")

if "${isolate[@]}" "${hide[@]}" "${drop[@]}" true 2>/dev/null; then
    "${isolate[@]}" "${hide[@]}" "${drop[@]}" "${use[@]}"
else
    echo "without mount namespaces, the checkout stays visible"
    ((EUID == 0)) || drop=()
    "${drop[@]}" "${use[@]}"
fi
