; Check that this is a bq27425
W: AA 00 01 00
C: AA 00 25 04
; Enter CONFIG UPDATE
W: AA 00 13 00
X: 1100
; Write four bytes of Manufacturer Info, subclass 58, and the block's checksum
W: AA 61 00
W: AA 3E 3A 00
W: AA 40 12 34 56 78
W: AA 60 EB
X: 200
; Verify them
W: AA 3E 3A 00
C: AA 40 12 34 56 78
; Leave with SOFT_RESET
W: AA 00 42 00
X: 1100
