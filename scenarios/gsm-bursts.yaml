# A GSM phone transmits for 577 us in every 4.615 ms. The coulomb counter integrates without a
# pause, so it misses no burst: the mean is 100 mA + 1900 mA * 577 / 4615 = 337.6 mA.
name: GSM bursts are counted in full
cell: {model: lco-1100, soc: 90 %}
chip: {part: bq27200, sense: 20 mOhm}

steps:
  - charge: {current: 0.5 C, until: FLAGS.IMIN}
  - rest: 1 min
  - let: {full: NAC}

  - discharge:
      pulse: {high: 2 A, low: 100 mA, width: 577 us, period: 4.615 ms}
      for: 1 h
  - read: {register: AI, as: average}

  # The gain may be off by 0.5 % for current, and by 1.7 % for charge.
  - expect: abs(average - 337.6 mA) < 2 mA and not FLAGS.CHGS
  - expect: abs(full - NAC - 337.6 mAh) < 5.8 mAh
