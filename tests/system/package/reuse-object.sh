#!/bin/sh
# usage: reuse-object.sh BUILD-FOLDER COMPILER ARGUMENT...
# A compiler launcher for a project that fetches bqsim. It takes the objects of the models and the
# simulator from bqsim's own build, and compiles only the API and the project's files.
build=$1
shift
for word; do
    case $word in
    */bqsim_cosim.dir/*.o) ;;
    */bqsim_*.dir/*.o) exec cp "$build/${word#*/bqsim-build/}" "$word" ;;
    esac
done
exec "$@"
