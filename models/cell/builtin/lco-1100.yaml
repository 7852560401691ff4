format: 1
name: "lco-1100"
chemistry: "lco"
summary: "1100 mAh LiCoO2 prismatic cell, 4.2 V"
credit: "Cell CS2_3, measured by the Center for Advanced Life Cycle Engineering (CALCE),
  University of Maryland. CALCE Battery Data Archive, https://web.calce.umd.edu/batteries/data"
notes: "Fitted by bqsim to cc_0p1c.csv, cc_1c.csv. All is measured, except for the following.
  resistances, in typical proportions: series 79.89 mOhm, transfer 29.7 mOhm, branch 1 14.26
  mOhm, branch 2 16.98 mOhm, branch 3 49.34 mOhm. transfer voltage: the currents are too few or
  too small; it stays near theory, at 51.64 mV. times, near typical values: branch 1 tau 1.425
  s, branch 2 tau 21.18 s, branch 3 tau 5 min 24.43 s, diffusion 2 tau 14 min 17.83 s.
  temperature: not in 2 of 2 logs; the cell warms itself from 25 °C there. activation,
  curvature: the logs span only 25 to 25 °C; typical laws are assumed (series 12, transfer 55,
  diffusion 25 kJ/mol). thermal heat-capacity: too little warming is logged; 21 J/K is typical
  of the size. thermal resistance: too little warming is logged; 18.7 K/W is typical of the
  size. past-empty, self-discharge, ageing, protector: never fitted; typical figures."
capacity: 1100 mAh
full-capacity: 1120.86 mAh
charge-voltage: 4.2 V
cutoff-voltage: 2.7 V
ocv: {
  0 %: 2.70108 V, 0.5 %: 3.04542 V, 1 %: 3.21633 V, 1.5 %: 3.31273 V, 2 %: 3.37374 V,
  2.5 %: 3.42262 V, 3 %: 3.46353 V, 3.5 %: 3.50149 V, 4 %: 3.53671 V, 4.5 %: 3.56427 V,
  5 %: 3.58546 V, 5.5 %: 3.60196 V, 6 %: 3.61654 V, 6.5 %: 3.62943 V, 7 %: 3.64081 V,
  7.5 %: 3.64998 V, 8 %: 3.65728 V, 8.5 %: 3.66309 V, 9 %: 3.66774 V, 9.5 %: 3.67147 V,
  10 %: 3.67447 V, 10.5 %: 3.67688 V, 11 %: 3.67895 V, 11.5 %: 3.68102 V, 12 %: 3.68309 V,
  12.5 %: 3.68517 V, 13 %: 3.68724 V, 13.5 %: 3.68936 V, 14 %: 3.69156 V, 14.5 %: 3.69386 V,
  15 %: 3.69625 V, 15.5 %: 3.69874 V, 16 %: 3.70135 V, 16.5 %: 3.70408 V, 17 %: 3.70694 V,
  17.5 %: 3.70995 V, 18 %: 3.7131 V, 18.5 %: 3.7164 V, 19 %: 3.7197 V, 19.5 %: 3.72285 V,
  20 %: 3.72584 V, 20.5 %: 3.72869 V, 21 %: 3.7314 V, 21.5 %: 3.73399 V, 22 %: 3.73645 V,
  22.5 %: 3.73884 V, 23 %: 3.74121 V, 23.5 %: 3.74357 V, 24 %: 3.74591 V, 24.5 %: 3.74823 V,
  25 %: 3.75054 V, 25.5 %: 3.75283 V, 26 %: 3.75507 V, 26.5 %: 3.75724 V, 27 %: 3.75934 V,
  27.5 %: 3.76136 V, 28 %: 3.76332 V, 28.5 %: 3.76521 V, 29 %: 3.76704 V, 29.5 %: 3.76881 V,
  30 %: 3.77053 V, 30.5 %: 3.7722 V, 31 %: 3.77383 V, 31.5 %: 3.77542 V, 32 %: 3.77696 V,
  32.5 %: 3.77845 V, 33 %: 3.77991 V, 33.5 %: 3.78134 V, 34 %: 3.78276 V, 34.5 %: 3.78416 V,
  35 %: 3.78555 V, 35.5 %: 3.78693 V, 36 %: 3.7883 V, 36.5 %: 3.78965 V, 37 %: 3.79099 V,
  37.5 %: 3.79233 V, 38 %: 3.79369 V, 38.5 %: 3.79505 V, 39 %: 3.79643 V, 39.5 %: 3.79781 V,
  40 %: 3.79921 V, 40.5 %: 3.80062 V, 41 %: 3.80205 V, 41.5 %: 3.80348 V, 42 %: 3.80494 V,
  42.5 %: 3.80642 V, 43 %: 3.80792 V, 43.5 %: 3.80943 V, 44 %: 3.81097 V, 44.5 %: 3.81253 V,
  45 %: 3.81411 V, 45.5 %: 3.81571 V, 46 %: 3.81731 V, 46.5 %: 3.81893 V, 47 %: 3.82056 V,
  47.5 %: 3.8222 V, 48 %: 3.82385 V, 48.5 %: 3.82551 V, 49 %: 3.82719 V, 49.5 %: 3.82891 V,
  50 %: 3.83072 V, 50.5 %: 3.83263 V, 51 %: 3.83464 V, 51.5 %: 3.83675 V, 52 %: 3.83897 V,
  52.5 %: 3.8413 V, 53 %: 3.84376 V, 53.5 %: 3.84629 V, 54 %: 3.84882 V, 54.5 %: 3.85137 V,
  55 %: 3.85394 V, 55.5 %: 3.85651 V, 56 %: 3.8591 V, 56.5 %: 3.86169 V, 57 %: 3.8643 V,
  57.5 %: 3.86693 V, 58 %: 3.8696 V, 58.5 %: 3.87229 V, 59 %: 3.87501 V, 59.5 %: 3.87776 V,
  60 %: 3.88055 V, 60.5 %: 3.88336 V, 61 %: 3.88621 V, 61.5 %: 3.88909 V, 62 %: 3.89199 V,
  62.5 %: 3.89491 V, 63 %: 3.89786 V, 63.5 %: 3.90084 V, 64 %: 3.90384 V, 64.5 %: 3.90687 V,
  65 %: 3.90992 V, 65.5 %: 3.91298 V, 66 %: 3.91605 V, 66.5 %: 3.91912 V, 67 %: 3.9222 V,
  67.5 %: 3.92527 V, 68 %: 3.92835 V, 68.5 %: 3.93144 V, 69 %: 3.93452 V, 69.5 %: 3.93763 V,
  70 %: 3.94078 V, 70.5 %: 3.94399 V, 71 %: 3.94724 V, 71.5 %: 3.95055 V, 72 %: 3.9539 V,
  72.5 %: 3.95731 V, 73 %: 3.96077 V, 73.5 %: 3.96426 V, 74 %: 3.96777 V, 74.5 %: 3.97129 V,
  75 %: 3.97483 V, 75.5 %: 3.97838 V, 76 %: 3.98194 V, 76.5 %: 3.98552 V, 77 %: 3.98912 V,
  77.5 %: 3.99273 V, 78 %: 3.99639 V, 78.5 %: 4.00007 V, 79 %: 4.00379 V, 79.5 %: 4.00755 V,
  80 %: 4.01134 V, 80.5 %: 4.01517 V, 81 %: 4.01903 V, 81.5 %: 4.02292 V, 82 %: 4.02685 V,
  82.5 %: 4.03081 V, 83 %: 4.0348 V, 83.5 %: 4.03882 V, 84 %: 4.04287 V, 84.5 %: 4.04695 V,
  85 %: 4.05107 V, 85.5 %: 4.0552 V, 86 %: 4.05934 V, 86.5 %: 4.06348 V, 87 %: 4.06762 V,
  87.5 %: 4.07177 V, 88 %: 4.07592 V, 88.5 %: 4.08007 V, 89 %: 4.08427 V, 89.5 %: 4.08855 V,
  90 %: 4.09292 V, 90.5 %: 4.09738 V, 91 %: 4.10192 V, 91.5 %: 4.10656 V, 92 %: 4.11124 V,
  92.5 %: 4.11594 V, 93 %: 4.12063 V, 93.5 %: 4.12534 V, 94 %: 4.13005 V, 94.5 %: 4.13476 V,
  95 %: 4.13952 V, 95.5 %: 4.14435 V, 96 %: 4.14926 V, 96.5 %: 4.15425 V, 97 %: 4.15933 V,
  97.5 %: 4.16448 V, 98 %: 4.16971 V, 98.5 %: 4.17502 V, 99 %: 4.18041 V, 99.5 %: 4.18578 V,
  100 %: 4.19113 V}
past-empty: 0.3 V/%
past-full: 0.015 V/%
diffusion:
  - lead: 106.473 s
    tau: 92.2238 s
    activation: 25 kJ/mol
    curvature: 0
  - lead: 143.479 s
    tau: 857.834 s
    activation: 25 kJ/mol
    curvature: 0
series:
  resistance: {
    0 %: 79.1064 mOhm, 2.5 %: 97.5729 mOhm, 5 %: 108.163 mOhm, 7.5 %: 112.713 mOhm,
    10 %: 113.391 mOhm, 12.5 %: 111.878 mOhm, 15 %: 109.269 mOhm, 17.5 %: 106.217 mOhm,
    20 %: 103.084 mOhm, 22.5 %: 100.059 mOhm, 25 %: 97.2272 mOhm, 27.5 %: 94.6232 mOhm,
    30 %: 92.2508 mOhm, 32.5 %: 90.1002 mOhm, 35 %: 88.1554 mOhm, 37.5 %: 86.3988 mOhm,
    40 %: 84.8131 mOhm, 42.5 %: 83.3824 mOhm, 45 %: 82.0925 mOhm, 47.5 %: 80.931 mOhm,
    50 %: 79.8871 mOhm, 52.5 %: 78.9517 mOhm, 55 %: 78.117 mOhm, 57.5 %: 77.3763 mOhm,
    60 %: 76.7239 mOhm, 62.5 %: 76.1551 mOhm, 65 %: 75.6658 mOhm, 67.5 %: 75.2526 mOhm,
    70 %: 74.9127 mOhm, 72.5 %: 74.6438 mOhm, 75 %: 74.4439 mOhm, 77.5 %: 74.3115 mOhm,
    80 %: 74.2455 mOhm, 82.5 %: 74.2449 mOhm, 85 %: 74.3092 mOhm, 87.5 %: 74.4379 mOhm,
    90 %: 74.6311 mOhm, 92.5 %: 74.8889 mOhm, 95 %: 75.2115 mOhm, 97.5 %: 75.5995 mOhm,
    100 %: 76.0538 mOhm}
  activation: 12 kJ/mol
  curvature: 0
transfer:
  resistance: {
    0 %: 13.8447 mOhm, 2.5 %: 16.4231 mOhm, 5 %: 18.5623 mOhm, 7.5 %: 20.318 mOhm,
    10 %: 21.7637 mOhm, 12.5 %: 22.9662 mOhm, 15 %: 23.979 mOhm, 17.5 %: 24.8425 mOhm,
    20 %: 25.5864 mOhm, 22.5 %: 26.2324 mOhm, 25 %: 26.7967 mOhm, 27.5 %: 27.2916 mOhm,
    30 %: 27.7264 mOhm, 32.5 %: 28.1085 mOhm, 35 %: 28.4438 mOhm, 37.5 %: 28.7373 mOhm,
    40 %: 28.9931 mOhm, 42.5 %: 29.2144 mOhm, 45 %: 29.4042 mOhm, 47.5 %: 29.565 mOhm,
    50 %: 29.6988 mOhm, 52.5 %: 29.8075 mOhm, 55 %: 29.8925 mOhm, 57.5 %: 29.9553 mOhm,
    60 %: 29.997 mOhm, 62.5 %: 30.0186 mOhm, 65 %: 30.0211 mOhm, 67.5 %: 30.0051 mOhm,
    70 %: 29.9715 mOhm, 72.5 %: 29.9208 mOhm, 75 %: 29.8535 mOhm, 77.5 %: 29.7703 mOhm,
    80 %: 29.6716 mOhm, 82.5 %: 29.5577 mOhm, 85 %: 29.4293 mOhm, 87.5 %: 29.2865 mOhm,
    90 %: 29.1299 mOhm, 92.5 %: 28.9598 mOhm, 95 %: 28.7766 mOhm, 97.5 %: 28.5807 mOhm,
    100 %: 28.3723 mOhm}
  activation: 55 kJ/mol
  curvature: 0
  voltage: 51.6382 mV
branches:
  - tau: 1.4246 s
    resistance: {
      0 %: 9.61737 mOhm, 2.5 %: 10.6682 mOhm, 5 %: 11.4464 mOhm, 7.5 %: 12.0228 mOhm,
      10 %: 12.4553 mOhm, 12.5 %: 12.7863 mOhm, 15 %: 13.0454 mOhm, 17.5 %: 13.2529 mOhm,
      20 %: 13.4226 mOhm, 22.5 %: 13.5637 mOhm, 25 %: 13.6827 mOhm, 27.5 %: 13.7842 mOhm,
      30 %: 13.8715 mOhm, 32.5 %: 13.947 mOhm, 35 %: 14.0125 mOhm, 37.5 %: 14.0695 mOhm,
      40 %: 14.1191 mOhm, 42.5 %: 14.1622 mOhm, 45 %: 14.1996 mOhm, 47.5 %: 14.2319 mOhm,
      50 %: 14.2596 mOhm, 52.5 %: 14.2831 mOhm, 55 %: 14.3028 mOhm, 57.5 %: 14.319 mOhm,
      60 %: 14.332 mOhm, 62.5 %: 14.342 mOhm, 65 %: 14.3491 mOhm, 67.5 %: 14.3536 mOhm,
      70 %: 14.3556 mOhm, 72.5 %: 14.3551 mOhm, 75 %: 14.3523 mOhm, 77.5 %: 14.3473 mOhm,
      80 %: 14.3401 mOhm, 82.5 %: 14.3308 mOhm, 85 %: 14.3194 mOhm, 87.5 %: 14.3061 mOhm,
      90 %: 14.2908 mOhm, 92.5 %: 14.2736 mOhm, 95 %: 14.2545 mOhm, 97.5 %: 14.2335 mOhm,
      100 %: 14.2107 mOhm}
    activation: 28 kJ/mol
    curvature: 0
  - tau: 21.1773 s
    resistance: {
      0 %: 7.47078 mOhm, 2.5 %: 9.22626 mOhm, 5 %: 10.6584 mOhm, 7.5 %: 11.793 mOhm,
      10 %: 12.6865 mOhm, 12.5 %: 13.3957 mOhm, 15 %: 13.9672 mOhm, 17.5 %: 14.436 mOhm,
      20 %: 14.8274 mOhm, 22.5 %: 15.1593 mOhm, 25 %: 15.4446 mOhm, 27.5 %: 15.6925 mOhm,
      30 %: 15.9099 mOhm, 32.5 %: 16.1019 mOhm, 35 %: 16.2723 mOhm, 37.5 %: 16.4243 mOhm,
      40 %: 16.5604 mOhm, 42.5 %: 16.6825 mOhm, 45 %: 16.7925 mOhm, 47.5 %: 16.8916 mOhm,
      50 %: 16.981 mOhm, 52.5 %: 17.0618 mOhm, 55 %: 17.1347 mOhm, 57.5 %: 17.2004 mOhm,
      60 %: 17.2596 mOhm, 62.5 %: 17.3127 mOhm, 65 %: 17.3602 mOhm, 67.5 %: 17.4025 mOhm,
      70 %: 17.4398 mOhm, 72.5 %: 17.4725 mOhm, 75 %: 17.5007 mOhm, 77.5 %: 17.5246 mOhm,
      80 %: 17.5444 mOhm, 82.5 %: 17.5603 mOhm, 85 %: 17.5724 mOhm, 87.5 %: 17.5806 mOhm,
      90 %: 17.5853 mOhm, 92.5 %: 17.5863 mOhm, 95 %: 17.5839 mOhm, 97.5 %: 17.578 mOhm,
      100 %: 17.5687 mOhm}
    activation: 25 kJ/mol
    curvature: 0
  - tau: 324.428 s
    resistance: {
      0 %: 15.8239 mOhm, 2.5 %: 22.9531 mOhm, 5 %: 29.4076 mOhm, 7.5 %: 34.7749 mOhm,
      10 %: 39.0401 mOhm, 12.5 %: 42.3555 mOhm, 15 %: 44.9073 mOhm, 17.5 %: 46.8607 mOhm,
      20 %: 48.3457 mOhm, 22.5 %: 49.4599 mOhm, 25 %: 50.275 mOhm, 27.5 %: 50.8441 mOhm,
      30 %: 51.2069 mOhm, 32.5 %: 51.394 mOhm, 35 %: 51.4293 mOhm, 37.5 %: 51.3321 mOhm,
      40 %: 51.1183 mOhm, 42.5 %: 50.8014 mOhm, 45 %: 50.3929 mOhm, 47.5 %: 49.9025 mOhm,
      50 %: 49.3391 mOhm, 52.5 %: 48.7103 mOhm, 55 %: 48.023 mOhm, 57.5 %: 47.2833 mOhm,
      60 %: 46.4969 mOhm, 62.5 %: 45.6687 mOhm, 65 %: 44.8035 mOhm, 67.5 %: 43.9056 mOhm,
      70 %: 42.9789 mOhm, 72.5 %: 42.0271 mOhm, 75 %: 41.0536 mOhm, 77.5 %: 40.0618 mOhm,
      80 %: 39.0548 mOhm, 82.5 %: 38.0353 mOhm, 85 %: 37.0063 mOhm, 87.5 %: 35.9702 mOhm,
      90 %: 34.9296 mOhm, 92.5 %: 33.887 mOhm, 95 %: 32.8444 mOhm, 97.5 %: 31.8041 mOhm,
      100 %: 30.7682 mOhm}
    activation: 22 kJ/mol
    curvature: 0
thermal:
  heat-capacity: 21.0459 J/K
  resistance: 18.6819 K/W
self-discharge:
  rate: 0.07 %/day
  doubling: 10 K
ageing:
  per-cycle:
    fade: 0.04 %
    resistance: 0.1 %
  per-year:
    fade: 2 %
    resistance: 5 %
  doubling: 12 K
protector:
  over-voltage:
    trip: 4.3 V
    release: 4.1 V
    delay: 1 s
  under-voltage:
    trip: 2.5 V
    release: 2.9 V
    delay: 125 ms
  charge-current:
    trip: 6.6 A
    delay: 10 ms
  discharge-current:
    trip: 8.8 A
    delay: 10 ms
