#!/usr/bin/env bash
# Checks what Linux's bq27xxx driver reports against the simulated truth.
# usage: run.sh BQSIM [CASE]...
set -euo pipefail
here=$(dirname "$(realpath "$0")")
bqsim=$(realpath "$1")
shift
# shellcheck source=tests/system/linux/machine.sh
source "$here/machine.sh"

# attach PART DRIVER-ID [MORE-CHIP-KEYS]
attach() {
    start_bench "{cell: lco-1100, chip: {part: $1, preset: golden, ${3:-}}}"
    boot virtio_uml.device=i2c.sock:34
    guest "echo $2 0x55 >/sys/bus/i2c/devices/i2c-0/new_device"
}

look_at_truth() {
    look "$1"
    is present 1
    near voltage_now uV cell.voltage "20 mV"
    near current_now uA cell.current "10 mA"
    near temp "/ 10 * 1 K + 0 degC" cell.temperature "3 K"
    near capacity % cell.soc "7 %"
    near charge_now uAh "cell.soc * cell.capacity" "80 mAh"
    near charge_full uAh cell.capacity "100 mAh"
    [[ -v lacks_design_capacity ]] || near charge_full_design uAh "1100 mAh" "46 mAh"
}

# cycle EMPTY-FLAG FULL-FLAG COMMAND; the command checks more, halfway through the discharge.
cycle() {
    # A full cell takes too little charge for a gauge to see a taper.
    step "discharge: {current: 400 mA, for: 15 min}"
    step "[charge: {current: 500 mA, until: FLAGS.$2}, discharge: {current: 400 mA, for: 80 min}]"
    look_at_truth discharging
    is status Discharging
    is capacity_level Normal
    "$3"

    step "wait: {until: cell.voltage < 3 V and FLAGS.$1}"
    step "discharge: {current: 50 mA, for: 1 min}"
    look_at_truth empty
    near capacity % "0 %" "3 %"
    # A fault of the driver: it tests the first warning's flag before the final one's.
    is capacity_level Low
    [[ ! -v reported[health] ]] || is health Dead

    step "charge: {current: 500 mA, for: 1 h}"
    look_at_truth charging
    is status Charging

    step "[wait: {until: FLAGS.$2 and cell.current < 40 mA}, rest: 5 min]"
    look_at_truth full
    is status Full
    is capacity_level Full
    is capacity 100
}

time_to_empty_is_true() {
    near time_to_empty_now s "cell.soc * cell.capacity / 400 mA" "12 min"
}

power_is_true() {
    time_to_empty_is_true
    near power_avg uW "cell.voltage * 400 mA" "80 mW"
}

power_is_ten_times_too_large() {
    time_to_empty_is_true
    near power_avg "uW / 10" "cell.voltage * cell.current" "30 mW"
}

power_is_the_trip_point() {
    time_to_empty_is_true
    step "write: {register: BTPSOC1Set, value: 123}"
    look "BTPSOC1Set is 123"
    is power_avg 1230000
}

# overheat FLAG HEALTH
overheat() {
    step "[set: {ambient: 65 degC}, discharge: {current: 400 mA, for: 1 h}, expect: $1]"
    look hot
    is health "$2"
}

case_bq27200() {
    attach bq27200 bq27200
    cycle EDVF IMIN power_is_true
}

case_bq27500() {
    attach bq27500 bq27500-1
    cycle SOCF FC power_is_ten_times_too_large
    overheat FLAGS.OTD Overheat
}

case_bq27425() {
    attach bq27425-g2a bq27425
    cycle SOCF FC true
}

case_bq27542() {
    attach bq27542-g1 bq27542
    cycle SOCF FC power_is_the_trip_point
    overheat SafetyStatus.OTD Good
}

case_bq27546() {
    attach bq27546-g1 bq27546
    cycle SOCF FC power_is_the_trip_point
}

case_bq27441() {
    attach bq27441-g1a bq27441
    cycle SOCF FC true
}

case_bq27421() {
    attach bq27421-g1a bq27421
    cycle SOCF FC true
}

# Older drivers read it from 0x3C, where this part has no command.
case_bq27426() {
    local lacks_design_capacity=1
    attach bq27426 bq27426
    cycle SOCF FC true
}

case_trip_point() {
    attach bq27542-g1 bq27542 "config: {Pack Configuration C.BTP_EN: 1}"
    step "[write: {register: BTPSOC1Set, value: 800}, discharge: {current: 400 mA, for: 10 min}]"
    look "above the trip point"
    is health Good
    step "[wait: 50 min, expect: cell.soc > 50 %]"
    look "below it"
    is health Dead
}

case_charge_above_full() {
    attach bq27500 bq27500-1
    step "[set: {ambient: 0 degC}, rest: 2 h, discharge: {current: 1 A, for: 2 min}]"
    look "cold, under load"
    ((reported[charge_now] > reported[charge_full])) || die "charge_now is within charge_full"
}

# i2c-virtio reports a NACK as a count of 0 messages, which the driver takes for success.
case_no_answer() {
    attach bq27500 bq27500-1
    step "fault: {kind: nack}"
    look "not acknowledged"
    is present 1
    ((reported[voltage_now] < 4000000 || reported[voltage_now] > 4300000)) || die "the gauge answered"
}

# board_with DRIVER-ID
board_with() {
    sed "s/ti,bq27425/ti,$1/" "$here/bq27425.dts" | dtc -q -o board.dtb -
}

# configure_in_ram PART DRIVER-ID
configure_in_ram() {
    board_with "$2"
    start_bench "{cell: lco-1100, chip: {part: $1, sealed: true}}"
    boot dtb=board.dtb
    look configured
    step "expect: config.DesignCapacity == 1100 mAh and config.DesignEnergy == 4070 mWh"
    step "expect: config.TerminateVoltage == 3.1 V"
    step "expect: CONTROL_STATUS.SS and not FLAGS.CFGUPMODE and not FLAGS.ITPOR"
    # The driver configures the gauge only when it probes it.
    step "[battery: remove, wait: 1 min, battery: insert, wait: 10 s]"
    look "after a loss of power"
    step "expect: FLAGS.ITPOR and config.DesignCapacity == 1340 mAh"
}

case_devicetree_bq27421() {
    configure_in_ram bq27421-g1a bq27421
}

case_devicetree_bq27426() {
    configure_in_ram bq27426 bq27426
}

case_devicetree() {
    board_with bq27425
    start_bench "{cell: lco-1100, chip: {part: bq27425-g2a, sealed: true}}"
    step "expect: config.DesignCapacity == 1340 mAh"
    boot dtb=board.dtb
    look configured
    is charge_full_design 1100000
    step "expect: CONTROL_STATUS.SS and not FLAGS.CFGUPMODE"
    # As shipped, the part waits for BAT_INSERT, which the driver never sends.
    is capacity 0
    step "[control: BAT_INSERT, wait: 10 s]"
    look_at_truth "after BAT_INSERT"
    step "[battery: remove, wait: 1 min, battery: insert, wait: 10 s, expect: FLAGS.ITPOR]"
    step "expect: config.DesignCapacity == 1100 mAh and config.DesignEnergy == 4070 mWh"
    step "expect: config.TerminateVoltage == 3.1 V"
}

cases=("$@")
(($#)) || mapfile -t cases < <(compgen -A function case_ | sed 's/^case_//')
kernel=$("$here/build-kernel.sh")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
initrd=$work/initrd
mkdir -p "$work"/root/{bin,sys}
cp /bin/busybox "$work/root/bin"
ln -s busybox "$work/root/bin/sh"
install "$here/init.sh" "$work/root/init"
(cd "$work/root" && find . | cpio --quiet -o -H newc -R 0:0) >"$initrd"

# The cases mostly sleep, so all run at once.
declare -A jobs
for name in "${cases[@]}"; do
    mkdir "$work/$name"
    (
        cd "$work/$name"
        "case_$name"
        shut_down
    ) >"$work/$name.log" 2>&1 &
    jobs[$name]=$!
done
failures=0
for name in "${cases[@]}"; do
    verdict=passed
    wait "${jobs[$name]}" || { verdict=FAILED && failures=$((failures + 1)); }
    echo "$name: $verdict"
    sed '/^bqsim serve: waiting/d; s/^/    /' "$work/$name.log"
done
echo "$((${#cases[@]} - failures)) of ${#cases[@]} cases passed"
((failures == 0))
