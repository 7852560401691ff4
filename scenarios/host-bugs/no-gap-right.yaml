# The host waits 66 us from each stop to the next start, at any clock rate.
name: A 66 us gap between packets
chip: {part: bq27425-g2a, preset: golden}
bus: {speed: 400 kHz, gap: 66 us}

steps:
  - wait: 2 s
  - i2c: {write: [0x04], read: 2} # Voltage()
  - i2c: {write: [0x1C], read: 2} # StateOfCharge()
