; Reads the device type
W: AA 00 01 00
X: 10
C: AA 00 21 04
R: AA 00 2
