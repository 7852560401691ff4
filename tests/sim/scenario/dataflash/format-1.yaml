# The stored data that a run ended with, for 'bqsim image'.
format: 1
part: bq27425-g2a
interface: i2c
device-type: 0x0425
firmware: 0x0205
subclasses:
  2: # Safety
    02 26 00 00 32
  36: # Charge Termination
    00 00 00 63 5F 64 62
  49: # Discharge
    0A 0F 02 05
  58: # Manufacturer Info
    00 00 00 00 00 00 00 00
  68: # Power
    00 00 00 00 00 00 00 00 00 00 03 09 F6
  80: # IT Cfg
    00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00
    00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 C8 02
  81: # Current Thresholds
    00 A7 00 85 00 FA
  82: # State
    40 00 04 00 00 89 F8 00 00 00 00 00 05 3C 13 60 00 00 0C 80 00 00 FE 70 00 00 00 00 00 01 00 4B
    10 04 00 0A 10 5E B3 B3 75 4E 0B 91
  88: # R_a NVM
    01 BE 01 CF 01 E0 01 F1 02 00 02 0A 02 0D 02 04 01 FC 01 F1 01 DF 01 C6 01 A3 01 75 01 4A
  89: # R_a RAM
    01 BE 01 CF 01 E0 01 F1 02 00 02 0A 02 0D 02 04 01 FC 01 F1 01 DF 01 C6 01 A3 01 75 01 4A
  104: # Calibration Data
    FA E0 00 00 00
  105: # CC Cal
    7F 71 20 5B 0B A6
  107: # Current
    00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 94 08 9B 2C
  112: # Codes
    36 72 04 14
