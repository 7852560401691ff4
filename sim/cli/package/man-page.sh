#!/usr/bin/env bash
# usage: man-page.sh BQSIM TEMPLATE PAGE
# Fills in the template with the program's version and each command's --help.
set -euo pipefail
export LC_ALL=C
program=$1 template=$2 page=$3

help_to_roff() {
    sed -e 's/\\/\\e/g; s/-/\\-/g' -e "s/'/\\\\(aq/g; s/^\./\\\\\&./" | awk '
        sub(/^usage: /, "") { print ".SS " $1 " " $2 "\n\\fB" $0 "\\fR\n.PP"; next }
        /^$/ { next }
        /^(Options|Example):$/ { section = $0; next }
        section == "Options:" {
            split(substr($0, 3), columns, /  +/)
            print ".TP\n\\fB" columns[1] "\\fR\n" columns[2]
            next
        }
        section == "Example:" { print ".PP\nExample:\n.IP\n" substr($0, 3); next }
        { print }'
}

commands=$("$program" --help | awk '/^Commands:/ { on = 1; next } /^$/ { on = 0 } on { print $1 }')
version=$("$program" --version)
date=$(date -u -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}" +%F)
text=$(for command in $commands; do "$program" "$command" --help | help_to_roff || exit; done)

sed -e "s/@VERSION@/$version/; s/@DATE@/$date/" -e '/^@COMMANDS@$/{r /dev/stdin' -e 'd}' \
    "$template" <<<"$text" >"$page"
