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
  0 %: 3.0011 V, 0.5 %: 3.1616 V, 1 %: 3.2621 V, 1.5 %: 3.3385 V, 2 %: 3.3980 V,
  2.5 %: 3.4454 V, 3 %: 3.4862 V, 3.5 %: 3.5225 V, 4 %: 3.5516 V, 4.5 %: 3.5746 V,
  5 %: 3.5935 V, 5.5 %: 3.6095 V, 6 %: 3.6232 V, 6.5 %: 3.6346 V, 7 %: 3.6440 V,
  7.5 %: 3.6516 V, 8 %: 3.6580 V, 8.5 %: 3.6637 V, 9 %: 3.6686 V, 9.5 %: 3.6731 V,
  10 %: 3.6774 V, 11 %: 3.6860 V, 12 %: 3.6944 V, 13 %: 3.7017 V, 14 %: 3.7081 V,
  15 %: 3.7140 V, 16 %: 3.7193 V, 17 %: 3.7242 V, 18 %: 3.7283 V, 19 %: 3.7317 V,
  20 %: 3.7348 V, 21 %: 3.7379 V, 22 %: 3.7411 V, 23 %: 3.7443 V, 24 %: 3.7475 V,
  25 %: 3.7506 V, 26 %: 3.7537 V, 27 %: 3.7566 V, 28 %: 3.7595 V, 29 %: 3.7623 V,
  30 %: 3.7649 V, 31 %: 3.7676 V, 32 %: 3.7702 V, 33 %: 3.7728 V, 34 %: 3.7754 V,
  35 %: 3.7782 V, 36 %: 3.7810 V, 37 %: 3.7840 V, 38 %: 3.7871 V, 39 %: 3.7904 V,
  40 %: 3.7939 V, 41 %: 3.7974 V, 42 %: 3.8010 V, 43 %: 3.8047 V, 44 %: 3.8087 V,
  45 %: 3.8130 V, 46 %: 3.8177 V, 47 %: 3.8228 V, 48 %: 3.8280 V, 49 %: 3.8333 V,
  50 %: 3.8387 V, 51 %: 3.8443 V, 52 %: 3.8502 V, 53 %: 3.8564 V, 54 %: 3.8629 V,
  55 %: 3.8698 V, 56 %: 3.8770 V, 57 %: 3.8846 V, 58 %: 3.8923 V, 59 %: 3.9000 V,
  60 %: 3.9077 V, 61 %: 3.9154 V, 62 %: 3.9232 V, 63 %: 3.9313 V, 64 %: 3.9394 V,
  65 %: 3.9478 V, 66 %: 3.9563 V, 67 %: 3.9649 V, 68 %: 3.9737 V, 69 %: 3.9827 V,
  70 %: 3.9919 V, 71 %: 4.0014 V, 72 %: 4.0110 V, 73 %: 4.0209 V, 74 %: 4.0310 V,
  75 %: 4.0413 V, 76 %: 4.0517 V, 77 %: 4.0620 V, 78 %: 4.0724 V, 79 %: 4.0829 V,
  80 %: 4.0936 V, 81 %: 4.1045 V, 82 %: 4.1154 V, 83 %: 4.1265 V, 84 %: 4.1377 V,
  85 %: 4.1491 V, 86 %: 4.1606 V, 87 %: 4.1722 V, 88 %: 4.1839 V, 89 %: 4.1958 V,
  90 %: 4.2078 V, 91 %: 4.2199 V, 92 %: 4.2322 V, 93 %: 4.2446 V, 94 %: 4.2571 V,
  95 %: 4.2698 V, 96 %: 4.2826 V, 97 %: 4.2955 V, 98 %: 4.3085 V, 99 %: 4.3217 V,
  100 %: 4.3350 V}
past-empty: 0.3 V/%
past-full: 0.015 V/%
diffusion:
  - {lead: 40 s, tau: 60 s, activation: 25 kJ/mol}
  - {lead: 70 s, tau: 900 s, activation: 25 kJ/mol}
series: {resistance: 65 mOhm, activation: 12 kJ/mol}
transfer:
  resistance: {0 %: 70 mOhm, 5 %: 52 mOhm, 10 %: 43 mOhm, 20 %: 36 mOhm, 50 %: 32 mOhm}
  activation: 55 kJ/mol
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
