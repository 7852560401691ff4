# The host in torn-word.c reads the high byte again. If that has changed, it reads the low byte
# again too.
name: An HDQ word read high, low, high
cell: {model: supply, voltage: 3.83 V}
chip: {part: bq27000, tolerance: ideal}
host: {plugin: torn-word}

steps:
  # 3830 mV is 0x0EF6 and 3850 mV is 0x0F0A: both bytes change.
  - repeat:
      times: 25
      steps:
        - wait: 3 s
        - set: {voltage: 3.85 V}
        - wait: 3 s
        - set: {voltage: 3.83 V}
