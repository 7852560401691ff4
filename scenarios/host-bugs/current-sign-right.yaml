# The host in current-sign.c takes AverageCurrent() as a signed word. On a bqJUNIOR that would be
# wrong too: its AI is a magnitude, and FLAGS.CHGS gives the direction.
name: Current with its sign
chip: bq27500
host: {plugin: current-sign}

steps:
  - discharge: {current: 500 mA, for: 6 s}
