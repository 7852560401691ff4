# A complete cell file of format 1, which every later bqsim must still read.
format: 1
summary: A made-up cell
capacity: 2 Ah
full-capacity: 2100 mAh
charge-voltage: 4.2 V
cutoff-voltage: 3 V
ocv: {100 %: 4.2 V, 10 %: 3600 mV, 0 %: 3 V}
past-empty: 500 mV/%
past-full: 0.02 V/%
diffusion:
  - {lead: 2 min, tau: 5 min, activation: 20000 J/mol, curvature: -1.5}
series: {resistance: 50 mOhm, activation: 10 kJ/mol}
transfer: {resistance: {20 %: 40 mOhm, 60 %: 20 mOhm}, activation: 50 kJ/mol, voltage: 50 mV}
branches:
  - {tau: 10 s, resistance: 15 mOhm, activation: 30 kJ/mol, curvature: 2}
thermal: {heat-capacity: 40 J/K, resistance: 12 K/W}
self-discharge: {rate: 3 %/month, doubling: 10 K}
ageing:
  per-cycle: {fade: 0.05 %, resistance: 0.1 %}
  per-year: {fade: 2 %, resistance: 4 %}
  doubling: 15 K
protector:
  over-voltage: {trip: 4.28 V, release: 4.08 V, delay: 1.2 s}
  under-voltage: {trip: 2.4 V, release: 3 V, delay: 144 ms}
  charge-current: {trip: 2 C, delay: 9 ms}
  discharge-current: {trip: 6 A, delay: 9 ms}
