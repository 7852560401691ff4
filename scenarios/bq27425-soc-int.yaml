# A host that sleeps until GPOUT pulses, and so never has to poll.
name: SOC_INT on a bq27425
cell: {model: lco-4v35, soc: 75 %}
chip:
  part: bq27425-g2b
  preset: golden
  config: {SOCI Delta: 10 %}

steps:
  - rest: 5 s

  # The first pulse says that a discharge has begun. It is low, and lasts 1 ms.
  - discharge: {current: C/2, until: not pin.GPOUT, timeout: 5 s}
  - let: {fell: time}
  - wait: {until: pin.GPOUT}
  - expect: abs(time - fell - 1 ms) < 20 us

  # Then there is one at every tenth percent.
  - let: {due: 70}
  - repeat:
      times: 5
      steps:
        - wait: {until: not pin.GPOUT}
        - read: {register: StateOfCharge, as: soc}
        - expect: soc == due
        - let: {due: due - 10}
        - wait: 1 s

  # With BATLOWEN, the pin follows the SOC1 flag instead.
  # Leaving CONFIG UPDATE takes a new open-circuit voltage, so the cell rests first.
  - rest: 1 h
  - configure: {OpConfig.BATLOWEN: 1}
  - discharge: {current: C/2, until: not pin.GPOUT}
  - wait: 1 s
  - expect: not pin.GPOUT and Flags.SOC1 and StateOfCharge == 10 %
