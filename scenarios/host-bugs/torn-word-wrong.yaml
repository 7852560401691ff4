# The host in torn-word.c reads a word's two bytes and joins them. Once in a while the gauge
# updates the word in between, and the host gets half of each value: an error of 256 mV.
name: A torn HDQ word
cell: {model: supply, voltage: 3.83 V}
chip: {part: bq27000, tolerance: ideal}
host: {plugin: torn-word, args: [bug]}

steps:
  # 3830 mV is 0x0EF6 and 3850 mV is 0x0F0A: both bytes change.
  - repeat:
      times: 25
      steps:
        - wait: 3 s
        - set: {voltage: 3.85 V}
        - wait: 3 s
        - set: {voltage: 3.83 V}
