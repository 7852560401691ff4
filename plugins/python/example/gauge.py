"""A driver as it would run on a Raspberry Pi. It knows nothing of bqsim."""

import time

from smbus2 import SMBus

ADDRESS = 0x55
CONTROL, STATE_OF_CHARGE = 0x00, 0x2C
DEVICE_TYPE = 0x0001


class Gauge:
    def __init__(self, bus_number: int = 1) -> None:
        self.bus = SMBus(bus_number)
        time.sleep(3)  # until it has its first measurements

    def device_type(self) -> int:
        self.bus.write_word_data(ADDRESS, CONTROL, DEVICE_TYPE)
        time.sleep(0.002)
        return int(self.bus.read_word_data(ADDRESS, CONTROL))

    def percent(self) -> int:
        return int(self.bus.read_word_data(ADDRESS, STATE_OF_CHARGE))
