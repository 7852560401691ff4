# shellcheck shell=bash
# Drives a stepped `bqsim serve` and a User-Mode Linux guest, in the current folder.
# The caller sets bqsim, kernel and initrd.

declare -A reported
patience_s=60

die() {
    echo "FAILED: $*"
    exit 1
}

# start_bench SCENARIO-TEXT. The driver sleeps while it waits for the gauge, so time must also flow.
start_bench() {
    echo "$1" >pack.yaml
    mkfifo steps answers keyboard screen
    "${bqsim:?}" serve pack.yaml --vhost-user-i2c i2c.sock --stepped --speed 1 <steps >answers &
    server=$!
    exec {steps}>steps {answers}<answers
    step "wait: 10 s"
}

step() {
    local answer
    echo "$1" >&"$steps"
    read -r -t "$patience_s" answer <&"$answers" || die "no answer to $1"
    [[ $answer == ok* ]] || die "$1: $answer"
}

# Keeps the guest's NAME=VALUE lines in "reported", until its command is done.
listen() {
    local line
    while read -r -t "$patience_s" line <&"$screen"; do
        echo "$line" >>console
        [[ $line != *@done* ]] || return 0
        [[ ! $line =~ ^POWER_SUPPLY_([A-Z_]+)=(.*) ]] || reported[${BASH_REMATCH[1],,}]=${BASH_REMATCH[2]}
    done
    die "the guest fell silent: $(tail console)"
}

# boot KERNEL-ARGUMENT...; the kernel signals its whole process group as it ends.
boot() {
    setsid "${kernel:?}" mem=64M initrd="${initrd:?}" uml_dir=. con=null con0=fd:0,fd:1 quiet "$@" \
        <keyboard >screen 2>&1 &
    machine=$!
    # A kernel that waits for its lost device ignores SIGTERM.
    trap 'kill -KILL -- "-$machine" 2>/dev/null' EXIT
    exec {keyboard}>keyboard {screen}<screen
    listen
}

guest() {
    echo "$1" >&"$keyboard"
    listen
}

# Reads every property, once the driver's cache of 5 s has run out.
look() {
    reported=()
    guest "sleep 5.2; cat /sys/class/power_supply/*/uevent"
    echo "$1: $(for name in "${!reported[@]}"; do echo "$name=${reported[$name]}"; done | sort | xargs)"
}

# is PROPERTY TEXT
is() {
    [[ ${reported[$1]:-} == "$2" ]] || die "$1 is '${reported[$1]:-}', not '$2'"
}

# near PROPERTY UNIT TRUTH TOLERANCE
near() {
    step "expect: abs(${reported[$1]:?is missing} $2 - ($3)) <= $4"
}

shut_down() {
    echo "poweroff -f" >&"$keyboard"
    cat <&"$answers" >summary
    wait "$server" || die "bqsim failed: $(cat summary)"
    wait "$machine" || true
    grep -A1 "broken rule" summary || true
    trap - EXIT
}
