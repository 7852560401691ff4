#!/usr/bin/env bash
# Checks every #include against the order of folders that docs/architecture.md gives.
set -euo pipefail
cd "$(dirname "$0")/../../.."

grep -rnE --include='*.[ch]' --include='*.[ch]pp' '^ *# *include *["<]' models sim plugins viewer |
    awk '
    function folder_of(path, parts) {
        split(path, parts, "/")
        return parts[1] == "models" || parts[1] == "sim" ? parts[1] "/" parts[2] : parts[1]
    }
    function objection(file, from, to) {
        if (to ~ /^(plugins|viewer|tests)$/)
            return from == to ? "" : "nothing depends on " to
        if (!(to in rank))
            return to " has no place in the order"
        if (from == "viewer")
            return to ~ /^models/ || to in for_viewer || (file == "viewer/main.c" && to == "sim/cli/commands") \
                ? "" : "the viewer does not use " to
        if (from == "plugins")
            return ""
        if (!(from in rank))
            return from " has no place in the order"
        if (from == "models/chips" && to == "models/cell")
            return "firmware never sees the cell"
        return rank[to] > rank[from] ? from " comes before " to : ""
    }
    FILENAME != "-" {
        if (/^(models|sim): /)
            for (i = 2; i <= NF; i++)
                rank[substr($1, 1, length($1) - 1) "/" $i] = ++count
        if (/^viewer: /)
            for (i = 2; i <= NF; i++)
                for_viewer["sim/" $i] = 1
        next
    }
    {
        split($0, place, ":")
        split($0, quoted, /["<>]/)
        problem = ""
        if (quoted[2] ~ /(^|\/)\.\.\//)
            problem = "give the path from the top folder"
        else if (quoted[2] ~ /^(models|sim|plugins|viewer|tests)\//)
            problem = objection(place[1], folder_of(place[1]), folder_of(quoted[2]))
        if (problem) {
            print place[1] ":" place[2] ": " quoted[2] ": " problem "; see docs/architecture.md"
            failed = 1
        }
    }
    END { exit failed }' docs/architecture.md - >&2
