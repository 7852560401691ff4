# The host leaves only I2C's own bus-free time between packets, as most controllers do. The gauge's
# firmware needs 66 us. Slow host code hides this until it is optimised, or moved to DMA.
name: No 66 us gap between packets
chip: {part: bq27425-g2a, preset: golden}
bus: {speed: 400 kHz, gap: 1.3 us}

steps:
  - wait: 2 s
  - i2c: {write: [0x04], read: 2} # Voltage()
  - i2c: {write: [0x1C], read: 2} # StateOfCharge()
