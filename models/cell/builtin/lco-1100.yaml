format: 1
name: lco-1100
chemistry: lco
summary: 1100 mAh LiCoO2 prismatic cell, 4.2 V
credit: >-
  Cell CS2_3, measured by the Center for Advanced Life Cycle Engineering (CALCE), University of
  Maryland, https://web.calce.umd.edu/batteries/data
notes: >-
  The open-circuit voltage, the resistances and the diffusion follow two discharges, at 0.1C and 1C,
  and their recharges. No temperature was logged, so 25 °C is assumed. The branches' time constants,
  all dependence on temperature, the thermal constants, self-discharge, ageing and the protector are
  typical figures, not measurements.
capacity: 1100 mAh
full-capacity: 1110 mAh
charge-voltage: 4.2 V
cutoff-voltage: 2.7 V
ocv: {
  0 %: 3.0283 V, 0.5 %: 3.2266 V, 1 %: 3.3006 V, 1.5 %: 3.3729 V, 2 %: 3.4281 V,
  3 %: 3.5119 V, 4 %: 3.5720 V, 5 %: 3.6143 V, 6 %: 3.6410 V, 7.5 %: 3.6660 V,
  10 %: 3.6787 V, 12.5 %: 3.6849 V, 15 %: 3.6964 V, 17.5 %: 3.7133 V, 20 %: 3.7283 V,
  25 %: 3.7529 V, 30 %: 3.7709 V, 35 %: 3.7826 V, 40 %: 3.7955 V, 45 %: 3.8106 V,
  50 %: 3.8287 V, 55 %: 3.8500 V, 60 %: 3.8773 V, 65 %: 3.9120 V, 70 %: 3.9441 V,
  75 %: 3.9775 V, 80 %: 4.0136 V, 85 %: 4.0523 V, 90 %: 4.0948 V, 95 %: 4.1357 V,
  100 %: 4.1900 V}
past-empty: 0.6 V/%
past-full: 0.015 V/%
diffusion:
  - {lead: 74 s, tau: 79 s, activation: 24 kJ/mol}
  - {lead: 169 s, tau: 565 s, activation: 24 kJ/mol}
series: {resistance: 70 mOhm, activation: 12 kJ/mol}
transfer:
  resistance: {0 %: 28.2 mOhm, 20 %: 41.8 mOhm, 50 %: 34.6 mOhm, 100 %: 25.6 mOhm}
  activation: 50 kJ/mol
  voltage: 51.4 mV
branches:
  - tau: 2 s
    resistance: {0 %: 10.7 mOhm, 20 %: 15.9 mOhm, 50 %: 13.1 mOhm, 100 %: 9.71 mOhm}
    activation: 28 kJ/mol
  - tau: 25 s
    resistance: {0 %: 17 mOhm, 20 %: 25.3 mOhm, 50 %: 21 mOhm, 100 %: 15.5 mOhm}
    activation: 28 kJ/mol
  - tau: 250 s
    resistance: {0 %: 41.6 mOhm, 20 %: 61.7 mOhm, 50 %: 51.1 mOhm, 100 %: 37.8 mOhm}
    activation: 28 kJ/mol
thermal: {heat-capacity: 21 J/K, resistance: 18 K/W}
self-discharge: {rate: 0.07 %/day, doubling: 10 K}
ageing:
  per-cycle: {fade: 0.04 %, resistance: 0.1 %}
  per-year: {fade: 2 %, resistance: 5 %}
  doubling: 12 K
protector:
  over-voltage: {trip: 4.3 V, release: 4.1 V, delay: 1 s}
  under-voltage: {trip: 2.3 V, release: 2.9 V, delay: 125 ms}
  charge-current: {trip: 6.6 A, delay: 10 ms}
  discharge-current: {trip: 7.7 A, delay: 10 ms}
