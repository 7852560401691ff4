#!/usr/bin/env bash
# usage: wheel.sh PYTHON BUILD-DIR
# Builds the wheel from a git URL, with no index, and runs the example with it in a fresh environment.
set -euo pipefail
source=$(realpath "$(dirname "$0")/../../..") python=$1 build=$2
scratch=$(mktemp -d /tmp/bqsim-test-XXXXXX)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# A commit of the files as they are now, which need not be in a repository.
(
    export GIT_CONFIG_GLOBAL=/dev/null GIT_DIR=$scratch/bqsim.git
    git init -q --bare -b main
    git -C "$source" --work-tree=. add CMakeLists.txt LICENSE pyproject.toml models sim plugins/python
    git -c user.name=test -c user.email=test@localhost --work-tree=. commit -qm Test
)

"$python" -m venv --system-site-packages env # for Debian's pytest
CMAKE_GENERATOR=Ninja CMAKE_C_COMPILER_LAUNCHER="$source/tests/system/package/reuse-object.sh;$build" \
    env/bin/pip wheel -q --no-index --no-cache-dir "git+file://$scratch/bqsim.git"
env/bin/pip install -q --no-index bqsim-*.whl
cp -r "$source/plugins/python/example" .
env/bin/python -m pytest -q example
env/bin/python -c 'import bqsim; print(bqsim.__file__)' | grep "^$scratch/env/"
