format: 1
name: "lco-1100"
chemistry: "lco"
summary: "1100 mAh LiCoO2 prismatic cell, 4.2 V"
credit: "Cell CS2_3, measured by the Center for Advanced Life Cycle Engineering (CALCE),
  University of Maryland. CALCE Battery Data Archive, https://web.calce.umd.edu/batteries/data"
notes: "Fitted by bqsim to cc_0p1c.csv, cc_1c.csv. All is measured, except for the following.
  resistances, in typical proportions: series 75.9 mOhm, transfer 23.6 mOhm, branch 1 13.2 mOhm,
  branch 2 19.1 mOhm, branch 3 57 mOhm. transfer voltage: the currents are too few or too small;
  it stays near theory, at 52 mV. times, near typical values: branch 1 tau 1.42 s, branch 2 tau
  26.1 s, branch 3 tau 383 s. temperature: not in 2 of 2 logs; the cell warms itself from 25 °C
  there. activation, curvature: the logs have one temperature; typical laws are assumed (series
  10, transfer 52, diffusion 32 kJ/mol). thermal heat-capacity: too little warming is logged; 21
  J/K is typical of the size. thermal resistance: too little warming is logged; 18.7 K/W is
  typical of the size. past-empty, past-full, self-discharge, ageing, protector: never fitted;
  typical figures."
capacity: 1100 mAh
full-capacity: 1115.8 mAh
charge-voltage: 4.2 V
cutoff-voltage: 2.7 V
ocv: {
  0 %: 2.70533 V, 0.5 %: 3.04365 V, 1 %: 3.21274 V, 1.5 %: 3.31074 V, 2 %: 3.37466 V,
  2.5 %: 3.42749 V, 3 %: 3.4714 V, 3.5 %: 3.50836 V, 4 %: 3.53948 V, 4.5 %: 3.56535 V,
  5 %: 3.58684 V, 5.5 %: 3.60469 V, 6 %: 3.61962 V, 6.5 %: 3.6321 V, 7 %: 3.64253 V,
  7.5 %: 3.65106 V, 8 %: 3.65802 V, 8.5 %: 3.6637 V, 9 %: 3.6684 V, 9.5 %: 3.67247 V,
  10 %: 3.67598 V, 10.5 %: 3.67901 V, 11 %: 3.6817 V, 11.5 %: 3.68427 V, 12 %: 3.68672 V,
  12.5 %: 3.68906 V, 13 %: 3.69129 V, 13.5 %: 3.69347 V, 14 %: 3.69567 V, 14.5 %: 3.69788 V,
  15 %: 3.7001 V, 15.5 %: 3.70234 V, 16 %: 3.70461 V, 16.5 %: 3.70694 V, 17 %: 3.70932 V,
  17.5 %: 3.71175 V, 18 %: 3.71425 V, 18.5 %: 3.7168 V, 19 %: 3.7194 V, 19.5 %: 3.72203 V,
  20 %: 3.72468 V, 20.5 %: 3.72736 V, 21 %: 3.73007 V, 21.5 %: 3.73281 V, 22 %: 3.73558 V,
  22.5 %: 3.73834 V, 23 %: 3.74103 V, 23.5 %: 3.74366 V, 24 %: 3.74624 V, 24.5 %: 3.74876 V,
  25 %: 3.75122 V, 25.5 %: 3.75363 V, 26 %: 3.75596 V, 26.5 %: 3.7582 V, 27 %: 3.76034 V,
  27.5 %: 3.7624 V, 28 %: 3.76438 V, 28.5 %: 3.76627 V, 29 %: 3.76809 V, 29.5 %: 3.76984 V,
  30 %: 3.77152 V, 30.5 %: 3.77315 V, 31 %: 3.77471 V, 31.5 %: 3.77622 V, 32 %: 3.77767 V,
  32.5 %: 3.77908 V, 33 %: 3.78043 V, 33.5 %: 3.78175 V, 34 %: 3.78305 V, 34.5 %: 3.78435 V,
  35 %: 3.78563 V, 35.5 %: 3.78689 V, 36 %: 3.78814 V, 36.5 %: 3.78938 V, 37 %: 3.79061 V,
  37.5 %: 3.79183 V, 38 %: 3.79308 V, 38.5 %: 3.79434 V, 39 %: 3.79563 V, 39.5 %: 3.79693 V,
  40 %: 3.79825 V, 40.5 %: 3.79959 V, 41 %: 3.80095 V, 41.5 %: 3.80233 V, 42 %: 3.80375 V,
  42.5 %: 3.80519 V, 43 %: 3.80667 V, 43.5 %: 3.80818 V, 44 %: 3.80972 V, 44.5 %: 3.8113 V,
  45 %: 3.81291 V, 45.5 %: 3.81455 V, 46 %: 3.81623 V, 46.5 %: 3.81795 V, 47 %: 3.8197 V,
  47.5 %: 3.82149 V, 48 %: 3.82332 V, 48.5 %: 3.82518 V, 49 %: 3.82709 V, 49.5 %: 3.82903 V,
  50 %: 3.831 V, 50.5 %: 3.83301 V, 51 %: 3.83506 V, 51.5 %: 3.83715 V, 52 %: 3.83927 V,
  52.5 %: 3.84142 V, 53 %: 3.84362 V, 53.5 %: 3.84585 V, 54 %: 3.84813 V, 54.5 %: 3.85043 V,
  55 %: 3.85278 V, 55.5 %: 3.85516 V, 56 %: 3.85759 V, 56.5 %: 3.86005 V, 57 %: 3.86255 V,
  57.5 %: 3.86509 V, 58 %: 3.86767 V, 58.5 %: 3.87028 V, 59 %: 3.87293 V, 59.5 %: 3.87562 V,
  60 %: 3.87835 V, 60.5 %: 3.88111 V, 61 %: 3.88391 V, 61.5 %: 3.88675 V, 62 %: 3.88961 V,
  62.5 %: 3.89251 V, 63 %: 3.89543 V, 63.5 %: 3.89837 V, 64 %: 3.90135 V, 64.5 %: 3.90436 V,
  65 %: 3.90739 V, 65.5 %: 3.91045 V, 66 %: 3.91352 V, 66.5 %: 3.9166 V, 67 %: 3.91969 V,
  67.5 %: 3.92279 V, 68 %: 3.92591 V, 68.5 %: 3.92904 V, 69 %: 3.93218 V, 69.5 %: 3.93534 V,
  70 %: 3.93852 V, 70.5 %: 3.94173 V, 71 %: 3.94495 V, 71.5 %: 3.9482 V, 72 %: 3.95147 V,
  72.5 %: 3.95477 V, 73 %: 3.95808 V, 73.5 %: 3.96143 V, 74 %: 3.9648 V, 74.5 %: 3.9682 V,
  75 %: 3.97163 V, 75.5 %: 3.9751 V, 76 %: 3.97859 V, 76.5 %: 3.98212 V, 77 %: 3.98568 V,
  77.5 %: 3.98927 V, 78 %: 3.9929 V, 78.5 %: 3.99656 V, 79 %: 4.00027 V, 79.5 %: 4.00401 V,
  80 %: 4.00779 V, 80.5 %: 4.01161 V, 81 %: 4.01546 V, 81.5 %: 4.01936 V, 82 %: 4.02328 V,
  82.5 %: 4.02723 V, 83 %: 4.03121 V, 83.5 %: 4.03521 V, 84 %: 4.03925 V, 84.5 %: 4.04332 V,
  85 %: 4.04741 V, 85.5 %: 4.05154 V, 86 %: 4.05569 V, 86.5 %: 4.05986 V, 87 %: 4.06406 V,
  87.5 %: 4.06828 V, 88 %: 4.07253 V, 88.5 %: 4.07681 V, 89 %: 4.0811 V, 89.5 %: 4.08542 V,
  90 %: 4.08975 V, 90.5 %: 4.0941 V, 91 %: 4.09846 V, 91.5 %: 4.10284 V, 92 %: 4.10726 V,
  92.5 %: 4.11171 V, 93 %: 4.11621 V, 93.5 %: 4.12076 V, 94 %: 4.12535 V, 94.5 %: 4.12999 V,
  95 %: 4.13468 V, 95.5 %: 4.13945 V, 96 %: 4.14429 V, 96.5 %: 4.14921 V, 97 %: 4.15421 V,
  97.5 %: 4.15931 V, 98 %: 4.16454 V, 98.5 %: 4.1699 V, 99 %: 4.1754 V, 99.5 %: 4.18099 V,
  100 %: 4.18666 V}
past-empty: 0.3 V/%
past-full: 0.015 V/%
diffusion:
  - lead: 90.542 s
    tau: 107.625 s
    activation: 32 kJ/mol
    curvature: 5.22145
  - lead: 164.546 s
    tau: 625.419 s
    activation: 32 kJ/mol
    curvature: 5.22145
series:
  resistance: {
    0 %: 115.246 mOhm, 2.5 %: 122.793 mOhm, 5 %: 125.986 mOhm, 7.5 %: 125.977 mOhm,
    10 %: 123.82 mOhm, 12.5 %: 120.357 mOhm, 15 %: 116.204 mOhm, 17.5 %: 111.782 mOhm,
    20 %: 107.365 mOhm, 22.5 %: 103.121 mOhm, 25 %: 99.1445 mOhm, 27.5 %: 95.4825 mOhm,
    30 %: 92.1515 mOhm, 32.5 %: 89.1493 mOhm, 35 %: 86.4633 mOhm, 37.5 %: 84.075 mOhm,
    40 %: 81.9639 mOhm, 42.5 %: 80.1088 mOhm, 45 %: 78.4893 mOhm, 47.5 %: 77.0866 mOhm,
    50 %: 75.8833 mOhm, 52.5 %: 74.864 mOhm, 55 %: 74.0149 mOhm, 57.5 %: 73.324 mOhm,
    60 %: 72.7809 mOhm, 62.5 %: 72.3766 mOhm, 65 %: 72.1034 mOhm, 67.5 %: 71.9548 mOhm,
    70 %: 71.9255 mOhm, 72.5 %: 72.0111 mOhm, 75 %: 72.208 mOhm, 77.5 %: 72.5136 mOhm,
    80 %: 72.9259 mOhm, 82.5 %: 73.4438 mOhm, 85 %: 74.0666 mOhm, 87.5 %: 74.7943 mOhm,
    90 %: 75.6277 mOhm, 92.5 %: 76.5678 mOhm, 95 %: 77.6164 mOhm, 97.5 %: 78.7758 mOhm,
    100 %: 80.0486 mOhm}
  activation: 10 kJ/mol
  curvature: 8
transfer:
  resistance: {
    0 %: 7.26902 mOhm, 2.5 %: 8.55512 mOhm, 5 %: 9.81731 mOhm, 7.5 %: 11.0393 mOhm,
    10 %: 12.2117 mOhm, 12.5 %: 13.3299 mOhm, 15 %: 14.3918 mOhm, 17.5 %: 15.3973 mOhm,
    20 %: 16.3467 mOhm, 22.5 %: 17.241 mOhm, 25 %: 18.0807 mOhm, 27.5 %: 18.8666 mOhm,
    30 %: 19.5991 mOhm, 32.5 %: 20.2787 mOhm, 35 %: 20.9057 mOhm, 37.5 %: 21.4802 mOhm,
    40 %: 22.0026 mOhm, 42.5 %: 22.473 mOhm, 45 %: 22.8918 mOhm, 47.5 %: 23.2593 mOhm,
    50 %: 23.576 mOhm, 52.5 %: 23.8425 mOhm, 55 %: 24.0595 mOhm, 57.5 %: 24.2278 mOhm,
    60 %: 24.3483 mOhm, 62.5 %: 24.422 mOhm, 65 %: 24.4502 mOhm, 67.5 %: 24.4339 mOhm,
    70 %: 24.3747 mOhm, 72.5 %: 24.2739 mOhm, 75 %: 24.1331 mOhm, 77.5 %: 23.954 mOhm,
    80 %: 23.7381 mOhm, 82.5 %: 23.4873 mOhm, 85 %: 23.2034 mOhm, 87.5 %: 22.8883 mOhm,
    90 %: 22.5439 mOhm, 92.5 %: 22.1722 mOhm, 95 %: 21.7751 mOhm, 97.5 %: 21.3546 mOhm,
    100 %: 20.9129 mOhm}
  activation: 52 kJ/mol
  curvature: 8
  voltage: 51.9947 mV
branches:
  - tau: 1.41777 s
    resistance: {
      0 %: 7.22752 mOhm, 2.5 %: 7.87685 mOhm, 5 %: 8.45952 mOhm, 7.5 %: 8.98203 mOhm,
      10 %: 9.45147 mOhm, 12.5 %: 9.87462 mOhm, 15 %: 10.2576 mOhm, 17.5 %: 10.6055 mOhm,
      20 %: 10.9228 mOhm, 22.5 %: 11.213 mOhm, 25 %: 11.4791 mOhm, 27.5 %: 11.7234 mOhm,
      30 %: 11.9478 mOhm, 32.5 %: 12.154 mOhm, 35 %: 12.3432 mOhm, 37.5 %: 12.5165 mOhm,
      40 %: 12.6747 mOhm, 42.5 %: 12.8187 mOhm, 45 %: 12.949 mOhm, 47.5 %: 13.0663 mOhm,
      50 %: 13.1711 mOhm, 52.5 %: 13.2638 mOhm, 55 %: 13.3448 mOhm, 57.5 %: 13.4144 mOhm,
      60 %: 13.4731 mOhm, 62.5 %: 13.5211 mOhm, 65 %: 13.5587 mOhm, 67.5 %: 13.5862 mOhm,
      70 %: 13.604 mOhm, 72.5 %: 13.6122 mOhm, 75 %: 13.611 mOhm, 77.5 %: 13.6009 mOhm,
      80 %: 13.5819 mOhm, 82.5 %: 13.5543 mOhm, 85 %: 13.5183 mOhm, 87.5 %: 13.4742 mOhm,
      90 %: 13.4222 mOhm, 92.5 %: 13.3625 mOhm, 95 %: 13.2953 mOhm, 97.5 %: 13.2209 mOhm,
      100 %: 13.1394 mOhm}
    activation: 28 kJ/mol
    curvature: 0
  - tau: 26.0843 s
    resistance: {
      0 %: 6.25855 mOhm, 2.5 %: 7.41806 mOhm, 5 %: 8.51663 mOhm, 7.5 %: 9.53974 mOhm,
      10 %: 10.4835 mOhm, 12.5 %: 11.3506 mOhm, 15 %: 12.147 mOhm, 17.5 %: 12.8801 mOhm,
      20 %: 13.5572 mOhm, 22.5 %: 14.1853 mOhm, 25 %: 14.7707 mOhm, 27.5 %: 15.3184 mOhm,
      30 %: 15.8332 mOhm, 32.5 %: 16.3186 mOhm, 35 %: 16.7777 mOhm, 37.5 %: 17.2133 mOhm,
      40 %: 17.6274 mOhm, 42.5 %: 18.0219 mOhm, 45 %: 18.3984 mOhm, 47.5 %: 18.758 mOhm,
      50 %: 19.1021 mOhm, 52.5 %: 19.4316 mOhm, 55 %: 19.7474 mOhm, 57.5 %: 20.0502 mOhm,
      60 %: 20.3408 mOhm, 62.5 %: 20.6197 mOhm, 65 %: 20.8876 mOhm, 67.5 %: 21.1448 mOhm,
      70 %: 21.3919 mOhm, 72.5 %: 21.6293 mOhm, 75 %: 21.8573 mOhm, 77.5 %: 22.0763 mOhm,
      80 %: 22.2866 mOhm, 82.5 %: 22.4884 mOhm, 85 %: 22.6821 mOhm, 87.5 %: 22.8677 mOhm,
      90 %: 23.0456 mOhm, 92.5 %: 23.2159 mOhm, 95 %: 23.3787 mOhm, 97.5 %: 23.5343 mOhm,
      100 %: 23.6826 mOhm}
    activation: 25 kJ/mol
    curvature: 0
  - tau: 383.234 s
    resistance: {
      0 %: 12.4713 mOhm, 2.5 %: 18.8167 mOhm, 5 %: 25.6526 mOhm, 7.5 %: 32.3556 mOhm,
      10 %: 38.4873 mOhm, 12.5 %: 43.8155 mOhm, 15 %: 48.2682 mOhm, 17.5 %: 51.874 mOhm,
      20 %: 54.713 mOhm, 22.5 %: 56.8839 mOhm, 25 %: 58.4848 mOhm, 27.5 %: 59.6043 mOhm,
      30 %: 60.3182 mOhm, 32.5 %: 60.689 mOhm, 35 %: 60.7678 mOhm, 37.5 %: 60.5959 mOhm,
      40 %: 60.2065 mOhm, 42.5 %: 59.6269 mOhm, 45 %: 58.8797 mOhm, 47.5 %: 57.984 mOhm,
      50 %: 56.9561 mOhm, 52.5 %: 55.8106 mOhm, 55 %: 54.5604 mOhm, 57.5 %: 53.2177 mOhm,
      60 %: 51.7936 mOhm, 62.5 %: 50.2987 mOhm, 65 %: 48.7431 mOhm, 67.5 %: 47.1367 mOhm,
      70 %: 45.4887 mOhm, 72.5 %: 43.8082 mOhm, 75 %: 42.1039 mOhm, 77.5 %: 40.3841 mOhm,
      80 %: 38.6569 mOhm, 82.5 %: 36.9297 mOhm, 85 %: 35.2099 mOhm, 87.5 %: 33.5041 mOhm,
      90 %: 31.8187 mOhm, 92.5 %: 30.1596 mOhm, 95 %: 28.5319 mOhm, 97.5 %: 26.9407 mOhm,
      100 %: 25.3902 mOhm}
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
