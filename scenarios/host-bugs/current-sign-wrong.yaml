# AverageCurrent() is signed, and negative in a discharge. The host in current-sign.c keeps it in
# an unsigned word, so a drain of 500 mA becomes a charge of 65 A. The traffic is legal, so no rule
# can see this: a known load shows it.
name: Current with the wrong sign
chip: bq27500
host: {plugin: current-sign, args: [bug]}

steps:
  - discharge: {current: 500 mA, for: 6 s}
