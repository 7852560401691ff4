format: 2
name: "lco-pouch-2300"
chemistry: "lco"
summary: "2280 mAh Enertech LiCoO2 pouch cell, 4.2 V"
credit: "Measured by W. Ai, L. Kraft, J. Sturm, A. Jossen and B. Wu, J. Electrochem. Soc. 167,
  013512 (2020), doi:10.1149/2.0122001JES, and by B. Rieger, S. V. Erhard, K. Rumpf and A.
  Jossen, J. Electrochem. Soc. 163, A1566 (2016). Distributed with PyBaMM."
notes: "Fitted by bqsim to cc_0p1c.csv, cc_1c.csv. All is measured, except for the following.
  resistances, in typical proportions: series 26.9 mOhm, transfer 14.2 mOhm, branch 1 6.6 mOhm,
  branch 2 9.41 mOhm, branch 3 17.1 mOhm. transfer voltage: the currents are too few or too
  small; it stays near theory, at 51.4 mV. times, near typical values: branch 1 tau 1.63 s,
  branch 2 tau 20.3 s, diffusion 1 lead 13 s, diffusion 1 tau 58.6 s, diffusion 2 tau 676 s.
  hysteresis: it takes both a long charge and a long discharge to show; none is assumed.
  depletion: no log ends early under a heavy load, so none is assumed; heavier loads than these
  may. temperature: not in 1 of 2 logs; the cell warms itself from 25 °C there. activation,
  curvature: the logs span only 25 to 29 °C; typical laws are assumed (series 10, transfer 52,
  diffusion 32 kJ/mol). past-empty, past-full, self-discharge, ageing, protector: never fitted;
  typical figures."
capacity: 2280 mAh
full-capacity: 2341.59 mAh
charge-voltage: 4.2 V
cutoff-voltage: 3 V
ocv: {
  0 %: 2.99487 V, 0.5 %: 3.14333 V, 1 %: 3.24146 V, 1.5 %: 3.3123 V, 2 %: 3.36664 V,
  2.5 %: 3.41358 V, 3 %: 3.45419 V, 3.5 %: 3.48941 V, 4 %: 3.51996 V, 4.5 %: 3.54638 V,
  5 %: 3.56923 V, 5.5 %: 3.58888 V, 6 %: 3.60495 V, 6.5 %: 3.61808 V, 7 %: 3.62882 V,
  7.5 %: 3.63776 V, 8 %: 3.64523 V, 8.5 %: 3.65147 V, 9 %: 3.65682 V, 9.5 %: 3.66172 V,
  10 %: 3.66622 V, 10.5 %: 3.67034 V, 11 %: 3.67418 V, 11.5 %: 3.67791 V, 12 %: 3.68154 V,
  12.5 %: 3.68505 V, 13 %: 3.68847 V, 13.5 %: 3.69177 V, 14 %: 3.69493 V, 14.5 %: 3.69795 V,
  15 %: 3.70086 V, 15.5 %: 3.70363 V, 16 %: 3.70629 V, 16.5 %: 3.70884 V, 17 %: 3.71127 V,
  17.5 %: 3.7136 V, 18 %: 3.71582 V, 18.5 %: 3.71795 V, 19 %: 3.72 V, 19.5 %: 3.722 V,
  20 %: 3.72394 V, 20.5 %: 3.72582 V, 21 %: 3.72765 V, 21.5 %: 3.72943 V, 22 %: 3.73115 V,
  22.5 %: 3.73284 V, 23 %: 3.7345 V, 23.5 %: 3.73614 V, 24 %: 3.73774 V, 24.5 %: 3.73932 V,
  25 %: 3.74087 V, 25.5 %: 3.74239 V, 26 %: 3.7439 V, 26.5 %: 3.74539 V, 27 %: 3.74686 V,
  27.5 %: 3.74832 V, 28 %: 3.74977 V, 28.5 %: 3.7512 V, 29 %: 3.75261 V, 29.5 %: 3.75401 V,
  30 %: 3.75538 V, 30.5 %: 3.75672 V, 31 %: 3.75804 V, 31.5 %: 3.75934 V, 32 %: 3.76061 V,
  32.5 %: 3.76185 V, 33 %: 3.76308 V, 33.5 %: 3.76428 V, 34 %: 3.76548 V, 34.5 %: 3.76666 V,
  35 %: 3.76783 V, 35.5 %: 3.76899 V, 36 %: 3.77014 V, 36.5 %: 3.77127 V, 37 %: 3.7724 V,
  37.5 %: 3.77352 V, 38 %: 3.77466 V, 38.5 %: 3.7758 V, 39 %: 3.77695 V, 39.5 %: 3.77812 V,
  40 %: 3.77929 V, 40.5 %: 3.78048 V, 41 %: 3.78167 V, 41.5 %: 3.78288 V, 42 %: 3.78412 V,
  42.5 %: 3.78537 V, 43 %: 3.78665 V, 43.5 %: 3.78796 V, 44 %: 3.78928 V, 44.5 %: 3.79064 V,
  45 %: 3.79202 V, 45.5 %: 3.79342 V, 46 %: 3.79486 V, 46.5 %: 3.79633 V, 47 %: 3.79784 V,
  47.5 %: 3.79937 V, 48 %: 3.80095 V, 48.5 %: 3.80256 V, 49 %: 3.8042 V, 49.5 %: 3.80588 V,
  50 %: 3.8076 V, 50.5 %: 3.80936 V, 51 %: 3.81115 V, 51.5 %: 3.81298 V, 52 %: 3.81486 V,
  52.5 %: 3.81677 V, 53 %: 3.81873 V, 53.5 %: 3.82073 V, 54 %: 3.82277 V, 54.5 %: 3.82487 V,
  55 %: 3.82702 V, 55.5 %: 3.82922 V, 56 %: 3.83147 V, 56.5 %: 3.83377 V, 57 %: 3.83613 V,
  57.5 %: 3.83855 V, 58 %: 3.84104 V, 58.5 %: 3.8436 V, 59 %: 3.84623 V, 59.5 %: 3.84893 V,
  60 %: 3.85171 V, 60.5 %: 3.85457 V, 61 %: 3.85751 V, 61.5 %: 3.86051 V, 62 %: 3.86359 V,
  62.5 %: 3.86673 V, 63 %: 3.86993 V, 63.5 %: 3.87321 V, 64 %: 3.87655 V, 64.5 %: 3.87997 V,
  65 %: 3.88345 V, 65.5 %: 3.88698 V, 66 %: 3.89051 V, 66.5 %: 3.89404 V, 67 %: 3.89757 V,
  67.5 %: 3.90111 V, 68 %: 3.90465 V, 68.5 %: 3.90819 V, 69 %: 3.91173 V, 69.5 %: 3.91527 V,
  70 %: 3.91882 V, 70.5 %: 3.92236 V, 71 %: 3.9259 V, 71.5 %: 3.92944 V, 72 %: 3.93298 V,
  72.5 %: 3.93652 V, 73 %: 3.94005 V, 73.5 %: 3.9436 V, 74 %: 3.94718 V, 74.5 %: 3.95079 V,
  75 %: 3.95442 V, 75.5 %: 3.95808 V, 76 %: 3.96176 V, 76.5 %: 3.96548 V, 77 %: 3.96922 V,
  77.5 %: 3.973 V, 78 %: 3.97683 V, 78.5 %: 3.98071 V, 79 %: 3.98463 V, 79.5 %: 3.98861 V,
  80 %: 3.99263 V, 80.5 %: 3.99671 V, 81 %: 4.00084 V, 81.5 %: 4.00501 V, 82 %: 4.00922 V,
  82.5 %: 4.01346 V, 83 %: 4.01775 V, 83.5 %: 4.02207 V, 84 %: 4.02642 V, 84.5 %: 4.03082 V,
  85 %: 4.03525 V, 85.5 %: 4.03972 V, 86 %: 4.04421 V, 86.5 %: 4.04871 V, 87 %: 4.05325 V,
  87.5 %: 4.0578 V, 88 %: 4.06237 V, 88.5 %: 4.06697 V, 89 %: 4.07159 V, 89.5 %: 4.07621 V,
  90 %: 4.08083 V, 90.5 %: 4.08546 V, 91 %: 4.0901 V, 91.5 %: 4.09475 V, 92 %: 4.09942 V,
  92.5 %: 4.10411 V, 93 %: 4.10884 V, 93.5 %: 4.11361 V, 94 %: 4.1184 V, 94.5 %: 4.12323 V,
  95 %: 4.12811 V, 95.5 %: 4.13304 V, 96 %: 4.13804 V, 96.5 %: 4.1431 V, 97 %: 4.14823 V,
  97.5 %: 4.15346 V, 98 %: 4.15886 V, 98.5 %: 4.16443 V, 99 %: 4.17016 V, 99.5 %: 4.17609 V,
  100 %: 4.18221 V}
past-empty: 0.3 V/%
past-full: 0.015 V/%
hysteresis: none
diffusion:
  - lead: 12.9718 s
    tau: 58.5701 s
    activation: 32 kJ/mol
    curvature: 68.6881
  - lead: 21.3626 s
    tau: 675.675 s
    activation: 32 kJ/mol
    curvature: 68.6881
depletion: none
series:
  resistance: {
    0 %: 106.646 mOhm, 2.5 %: 87.8132 mOhm, 5 %: 74.843 mOhm, 7.5 %: 65.5314 mOhm,
    10 %: 58.5988 mOhm, 12.5 %: 53.2704 mOhm, 15 %: 49.0591 mOhm, 17.5 %: 45.6481 mOhm,
    20 %: 42.8253 mOhm, 22.5 %: 40.4452 mOhm, 25 %: 38.4052 mOhm, 27.5 %: 36.6316 mOhm,
    30 %: 35.0703 mOhm, 32.5 %: 33.6811 mOhm, 35 %: 32.4331 mOhm, 37.5 %: 31.3027 mOhm,
    40 %: 30.2712 mOhm, 42.5 %: 29.3239 mOhm, 45 %: 28.4487 mOhm, 47.5 %: 27.6359 mOhm,
    50 %: 26.8775 mOhm, 52.5 %: 26.1668 mOhm, 55 %: 25.4981 mOhm, 57.5 %: 24.8667 mOhm,
    60 %: 24.2685 mOhm, 62.5 %: 23.7001 mOhm, 65 %: 23.1583 mOhm, 67.5 %: 22.6406 mOhm,
    70 %: 22.1448 mOhm, 72.5 %: 21.6688 mOhm, 75 %: 21.2109 mOhm, 77.5 %: 20.7695 mOhm,
    80 %: 20.3434 mOhm, 82.5 %: 19.9313 mOhm, 85 %: 19.5322 mOhm, 87.5 %: 19.1452 mOhm,
    90 %: 18.7693 mOhm, 92.5 %: 18.4039 mOhm, 95 %: 18.0483 mOhm, 97.5 %: 17.7019 mOhm,
    100 %: 17.3642 mOhm}
  activation: 10 kJ/mol
  curvature: 8
transfer:
  resistance: {
    0 %: 19.9725 mOhm, 2.5 %: 19.0021 mOhm, 5 %: 18.2643 mOhm, 7.5 %: 17.6897 mOhm,
    10 %: 17.2314 mOhm, 12.5 %: 16.8574 mOhm, 15 %: 16.5451 mOhm, 17.5 %: 16.2785 mOhm,
    20 %: 16.0462 mOhm, 22.5 %: 15.8397 mOhm, 25 %: 15.6529 mOhm, 27.5 %: 15.4811 mOhm,
    30 %: 15.3209 mOhm, 32.5 %: 15.1697 mOhm, 35 %: 15.0253 mOhm, 37.5 %: 14.8863 mOhm,
    40 %: 14.7514 mOhm, 42.5 %: 14.6196 mOhm, 45 %: 14.4901 mOhm, 47.5 %: 14.3624 mOhm,
    50 %: 14.2359 mOhm, 52.5 %: 14.1102 mOhm, 55 %: 13.9849 mOhm, 57.5 %: 13.8598 mOhm,
    60 %: 13.7347 mOhm, 62.5 %: 13.6092 mOhm, 65 %: 13.4834 mOhm, 67.5 %: 13.357 mOhm,
    70 %: 13.23 mOhm, 72.5 %: 13.1022 mOhm, 75 %: 12.9737 mOhm, 77.5 %: 12.8442 mOhm,
    80 %: 12.7139 mOhm, 82.5 %: 12.5827 mOhm, 85 %: 12.4506 mOhm, 87.5 %: 12.3176 mOhm,
    90 %: 12.1836 mOhm, 92.5 %: 12.0487 mOhm, 95 %: 11.913 mOhm, 97.5 %: 11.7764 mOhm,
    100 %: 11.639 mOhm}
  activation: 52 kJ/mol
  curvature: 8
  voltage: 51.4317 mV
branches:
  - tau: 1.63215 s
    resistance: {
      0 %: 8.03084 mOhm, 2.5 %: 7.78599 mOhm, 5 %: 7.59619 mOhm, 7.5 %: 7.44616 mOhm,
      10 %: 7.3253 mOhm, 12.5 %: 7.22609 mOhm, 15 %: 7.1432 mOhm, 17.5 %: 7.07273 mOhm,
      20 %: 7.01187 mOhm, 22.5 %: 6.95851 mOhm, 25 %: 6.91112 mOhm, 27.5 %: 6.86851 mOhm,
      30 %: 6.82981 mOhm, 32.5 %: 6.79433 mOhm, 35 %: 6.76155 mOhm, 37.5 %: 6.73105 mOhm,
      40 %: 6.70251 mOhm, 42.5 %: 6.67566 mOhm, 45 %: 6.6503 mOhm, 47.5 %: 6.62624 mOhm,
      50 %: 6.60335 mOhm, 52.5 %: 6.5815 mOhm, 55 %: 6.56059 mOhm, 57.5 %: 6.54052 mOhm,
      60 %: 6.52123 mOhm, 62.5 %: 6.50265 mOhm, 65 %: 6.48471 mOhm, 67.5 %: 6.46738 mOhm,
      70 %: 6.4506 mOhm, 72.5 %: 6.43433 mOhm, 75 %: 6.41854 mOhm, 77.5 %: 6.4032 mOhm,
      80 %: 6.38828 mOhm, 82.5 %: 6.37375 mOhm, 85 %: 6.35959 mOhm, 87.5 %: 6.34578 mOhm,
      90 %: 6.33231 mOhm, 92.5 %: 6.31915 mOhm, 95 %: 6.30628 mOhm, 97.5 %: 6.29371 mOhm,
      100 %: 6.28141 mOhm}
    activation: 28 kJ/mol
    curvature: 0
  - tau: 20.2691 s
    resistance: {
      0 %: 12.5027 mOhm, 2.5 %: 11.9163 mOhm, 5 %: 11.4672 mOhm, 7.5 %: 11.116 mOhm,
      10 %: 10.8359 mOhm, 12.5 %: 10.6084 mOhm, 15 %: 10.4208 mOhm, 17.5 %: 10.2638 mOhm,
      20 %: 10.1306 mOhm, 22.5 %: 10.0165 mOhm, 25 %: 9.91791 mOhm, 27.5 %: 9.83206 mOhm,
      30 %: 9.75695 mOhm, 32.5 %: 9.69105 mOhm, 35 %: 9.63315 mOhm, 37.5 %: 9.58232 mOhm,
      40 %: 9.53783 mOhm, 42.5 %: 9.49908 mOhm, 45 %: 9.46559 mOhm, 47.5 %: 9.43699 mOhm,
      50 %: 9.41294 mOhm, 52.5 %: 9.39317 mOhm, 55 %: 9.37748 mOhm, 57.5 %: 9.36566 mOhm,
      60 %: 9.35756 mOhm, 62.5 %: 9.35305 mOhm, 65 %: 9.352 mOhm, 67.5 %: 9.35431 mOhm,
      70 %: 9.35992 mOhm, 72.5 %: 9.36873 mOhm, 75 %: 9.3807 mOhm, 77.5 %: 9.39578 mOhm,
      80 %: 9.41392 mOhm, 82.5 %: 9.43509 mOhm, 85 %: 9.45928 mOhm, 87.5 %: 9.48645 mOhm,
      90 %: 9.51661 mOhm, 92.5 %: 9.54975 mOhm, 95 %: 9.58586 mOhm, 97.5 %: 9.62496 mOhm,
      100 %: 9.66705 mOhm}
    activation: 25 kJ/mol
    curvature: 0
  - tau: 207.59 s
    resistance: {
      0 %: 24.2576 mOhm, 2.5 %: 22.8977 mOhm, 5 %: 21.8531 mOhm, 7.5 %: 21.0325 mOhm,
      10 %: 20.3749 mOhm, 12.5 %: 19.8382 mOhm, 15 %: 19.3934 mOhm, 17.5 %: 19.0197 mOhm,
      20 %: 18.7022 mOhm, 22.5 %: 18.4298 mOhm, 25 %: 18.1946 mOhm, 27.5 %: 17.9906 mOhm,
      30 %: 17.8131 mOhm, 32.5 %: 17.6586 mOhm, 35 %: 17.5245 mOhm, 37.5 %: 17.4086 mOhm,
      40 %: 17.3092 mOhm, 42.5 %: 17.2249 mOhm, 45 %: 17.1547 mOhm, 47.5 %: 17.0977 mOhm,
      50 %: 17.053 mOhm, 52.5 %: 17.0202 mOhm, 55 %: 16.9987 mOhm, 57.5 %: 16.9881 mOhm,
      60 %: 16.9881 mOhm, 62.5 %: 16.9983 mOhm, 65 %: 17.0186 mOhm, 67.5 %: 17.0487 mOhm,
      70 %: 17.0885 mOhm, 72.5 %: 17.1378 mOhm, 75 %: 17.1968 mOhm, 77.5 %: 17.2651 mOhm,
      80 %: 17.343 mOhm, 82.5 %: 17.4303 mOhm, 85 %: 17.5271 mOhm, 87.5 %: 17.6335 mOhm,
      90 %: 17.7495 mOhm, 92.5 %: 17.8752 mOhm, 95 %: 18.0108 mOhm, 97.5 %: 18.1564 mOhm,
      100 %: 18.3122 mOhm}
    activation: 22 kJ/mol
    curvature: 0
thermal:
  heat-capacity: 48.5952 J/K
  resistance: 11.0713 K/W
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
    trip: 13.68 A
    delay: 10 ms
  discharge-current:
    trip: 18.24 A
    delay: 10 ms
