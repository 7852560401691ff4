# The steps of a PyBaMM experiment can be pasted in as they are, and mixed with the others.
name: A PyBaMM experiment
cell: {model: lco-1100, soc: 50 %}
chip: bq27200

steps:
  - Charge at 1 A until 4.2 V
  - Hold at 4.2 V until C/50
  - expect: abs(cell.current - 22 mA) < 1 mA
  - Rest for 1 hour
  - expect: RSOC == 100 %

  # Half an hour at 1C takes 550 mAh; the coulomb counter's gain may be off by 1.7 %.
  - let: {full: NAC}
  - Discharge at 1C for 30 minutes
  - expect: abs(full - NAC - 550 mAh) < 9.4 mAh

  - Discharge at 2 W for 10 minutes
  - expect: abs(cell.voltage * cell.current + 2 W) < 10 mW

  # The voltage comes before the ten hours do.
  - Discharge at C/5 for 10 hours or until 3.3 V
  - expect: abs(cell.voltage - 3.3 V) < 10 mV
