format: 1
name: lco-4v35
chemistry: lco
summary: 1000 mAh high-voltage LiCoO2 cell, 4.35 V; constructed, not measured
credit: Constructed from lco-pouch-2300, which credits its measurements.
notes: >-
  Constructed, not measured. Up to 79 %, the open-circuit voltage is that of lco-pouch-2300 up to
  90 %. A parabola of the same slope carries it on to 4.335 V, which gives 14 % more charge than
  4.2 V does. All other figures are typical of a small pouch cell.
capacity: 1000 mAh
full-capacity: 1020 mAh
charge-voltage: 4.35 V
cutoff-voltage: 3 V
ocv: {
  0 %: 2.99391 V, 0.5 %: 3.15621 V, 1 %: 3.26115 V, 1.5 %: 3.33480 V, 2 %: 3.39249 V,
  2.5 %: 3.44186 V, 3 %: 3.48388 V, 3.5 %: 3.51956 V, 4 %: 3.54940 V, 4.5 %: 3.57467 V,
  5 %: 3.59567 V, 5.5 %: 3.61242 V, 6 %: 3.62576 V, 6.5 %: 3.63652 V, 7 %: 3.64526 V,
  7.5 %: 3.65228 V, 8 %: 3.65823 V, 8.5 %: 3.66361 V, 9 %: 3.66849 V, 9.5 %: 3.67294 V,
  10 %: 3.67718 V, 11 %: 3.68525 V, 12 %: 3.69276 V, 13 %: 3.69962 V, 14 %: 3.70587 V,
  15 %: 3.71151 V, 16 %: 3.71662 V, 17 %: 3.72130 V, 18 %: 3.72568 V, 19 %: 3.72979 V,
  20 %: 3.73366 V, 21 %: 3.73739 V, 22 %: 3.74097 V, 23 %: 3.74443 V, 24 %: 3.74781 V,
  25 %: 3.75111 V, 26 %: 3.75433 V, 27 %: 3.75741 V, 28 %: 3.76038 V, 29 %: 3.76321 V,
  30 %: 3.76595 V, 31 %: 3.76863 V, 32 %: 3.77125 V, 33 %: 3.77382 V, 34 %: 3.77644 V,
  35 %: 3.77910 V, 36 %: 3.78183 V, 37 %: 3.78463 V, 38 %: 3.78755 V, 39 %: 3.79060 V,
  40 %: 3.79378 V, 41 %: 3.79712 V, 42 %: 3.80064 V, 43 %: 3.80434 V, 44 %: 3.80823 V,
  45 %: 3.81231 V, 46 %: 3.81660 V, 47 %: 3.82111 V, 48 %: 3.82586 V, 49 %: 3.83088 V,
  50 %: 3.83617 V, 51 %: 3.84179 V, 52 %: 3.84777 V, 53 %: 3.85413 V, 54 %: 3.86090 V,
  55 %: 3.86801 V, 56 %: 3.87548 V, 57 %: 3.88331 V, 58 %: 3.89135 V, 59 %: 3.89940 V,
  60 %: 3.90746 V, 61 %: 3.91553 V, 62 %: 3.92361 V, 63 %: 3.93168 V, 64 %: 3.93974 V,
  65 %: 3.94787 V, 66 %: 3.95614 V, 67 %: 3.96454 V, 68 %: 3.97310 V, 69 %: 3.98191 V,
  70 %: 3.99097 V, 71 %: 4.00028 V, 72 %: 4.00984 V, 73 %: 4.01959 V, 74 %: 4.02953 V,
  75 %: 4.03966 V, 76 %: 4.04993 V, 77 %: 4.06031 V, 78 %: 4.07080 V, 79 %: 4.08135 V,
  80 %: 4.09199 V, 81 %: 4.10277 V, 82 %: 4.11370 V, 83 %: 4.12477 V, 84 %: 4.13599 V,
  85 %: 4.14735 V, 86 %: 4.15885 V, 87 %: 4.17050 V, 88 %: 4.18229 V, 89 %: 4.19423 V,
  90 %: 4.20631 V, 91 %: 4.21853 V, 92 %: 4.23090 V, 93 %: 4.24341 V, 94 %: 4.25606 V,
  95 %: 4.26886 V, 96 %: 4.28180 V, 97 %: 4.29488 V, 98 %: 4.30811 V, 99 %: 4.32148 V,
  100 %: 4.33500 V}
past-empty: 0.3 V/%
past-full: 0.015 V/%
diffusion:
  - {lead: 30 s, tau: 60 s, activation: 32 kJ/mol, curvature: 32}
  - {lead: 80 s, tau: 700 s, activation: 32 kJ/mol, curvature: 32}
series: {resistance: 65 mOhm, activation: 10 kJ/mol, curvature: 8}
transfer:
  resistance: {0 %: 70 mOhm, 5 %: 52 mOhm, 10 %: 43 mOhm, 20 %: 36 mOhm, 50 %: 32 mOhm}
  activation: 52 kJ/mol
  curvature: 8
  voltage: 51.4 mV
branches:
  - {tau: 1.5 s, resistance: 17 mOhm, activation: 28 kJ/mol}
  - {tau: 20 s, resistance: 21 mOhm, activation: 25 kJ/mol}
  - {tau: 150 s, resistance: 36 mOhm, activation: 22 kJ/mol}
thermal: {heat-capacity: 18 J/K, resistance: 20 K/W}
self-discharge: {rate: 0.07 %/day, doubling: 10 K}
ageing:
  per-cycle: {fade: 0.04 %, resistance: 0.1 %}
  per-year: {fade: 2 %, resistance: 5 %}
  doubling: 12 K
protector:
  over-voltage: {trip: 4.45 V, release: 4.25 V, delay: 1 s}
  under-voltage: {trip: 2.5 V, release: 2.9 V, delay: 125 ms}
  charge-current: {trip: 6 A, delay: 10 ms}
  discharge-current: {trip: 8 A, delay: 10 ms}
