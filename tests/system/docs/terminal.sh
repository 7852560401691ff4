#!/usr/bin/env bash
# usage: terminal.sh BUILD FOLDER COMMANDS
# Runs the file COMMANDS as if typed at the top of a built checkout, for which FOLDER stands in.
# The working folder and the exported variables carry over to the next call with that FOLDER.
set -eo pipefail
build=$1 folder=$2 commands=$3
checkout=$(cd "$(dirname "$0")/../../.." && pwd)

if [[ ! -d $folder ]]; then
    # Only the products, so that no command can reconfigure or install the real build.
    mkdir -p "$folder/build"
    ln -s "$build"/{bqsim,include,lib,python} "$folder/build"
    touch "$folder/.state"
fi
# Copies, since commands write there; and only of the folders that they name, which is quicker.
for name in docs models plugins scenarios sim tests; do
    if [[ ! -d $folder/$name && $(<"$commands") == *$name/* ]]; then
        cp -r "$checkout/$name" "$folder"
    fi
done

# shellcheck disable=SC2317
sudo() { echo "a block that needs root must be marked as not run" && return 1; }

cd "$folder"
export HOME=$folder LC_ALL=C.UTF-8 PATH=$PATH:/usr/sbin
unset DISPLAY WAYLAND_DISPLAY
# shellcheck source=/dev/null
. .state
trap '{ export -p; printf "cd %q\n" "$PWD"; } >"$folder/.state"' EXIT
# shellcheck source=/dev/null
. "$commands"
