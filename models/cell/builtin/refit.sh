#!/usr/bin/env bash
# Writes the measured built-in cells again. docs/fitting.md says where the logs come from.
# usage: refit.sh BQSIM DATA_FOLDER [OUTPUT_FOLDER]
set -euo pipefail
export LC_ALL=C

bqsim=${1:?the bqsim program}
logs=${2:?the folder of measured data}/cells
output=${3:-$(dirname "$0")}

fit() {
    local name=$1 folder=$2
    shift 2
    "$bqsim" fit "$logs/$folder"/*.csv -o "$output/$name.yaml" --name "$name" "$@"
}

fit lco-1100 calce-cs2 --chemistry lco --capacity 1100mAh \
    --summary '1100 mAh LiCoO2 prismatic cell, 4.2 V' \
    --credit "Cell CS2_3, measured by the Center for Advanced Life Cycle Engineering (CALCE), \
University of Maryland. CALCE Battery Data Archive, https://web.calce.umd.edu/batteries/data"

fit lco-pouch-2300 enertech-lco-pouch --chemistry lco --capacity 2280mAh \
    --summary '2280 mAh Enertech LiCoO2 pouch cell, 4.2 V' \
    --credit "Measured by W. Ai, L. Kraft, J. Sturm, A. Jossen and B. Wu, J. Electrochem. Soc. \
167, 013512 (2020), doi:10.1149/2.0122001JES, and by B. Rieger, S. V. Erhard, K. Rumpf and \
A. Jossen, J. Electrochem. Soc. 163, A1566 (2016). Distributed with PyBaMM."

fit nca-18650 panasonic-18650pf --chemistry nca --capacity 2900mAh \
    --summary '2900 mAh Panasonic 18650PF, nickel-based, 4.2 V' \
    --credit "Measured by Phillip Kollmeyer, University of Wisconsin-Madison: Panasonic 18650PF \
Li-ion Battery Data, Mendeley Data, V1, 2018, doi:10.17632/wykht8y7tg.1"
