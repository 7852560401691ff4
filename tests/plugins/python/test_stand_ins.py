"""smbus2, busio, machine and time, against what the real ones do."""

import errno
import os
import subprocess
import sys
import threading
import time
from time import sleep

import pytest
import smbus2

import bqsim

MEMORY = 0x50
BENCH = ("chip: {part: bq27425-g2a, tolerance: ideal}\ncell: {model: supply, voltage: 3.8 V}\n"
         "devices: [{name: memory, address: 0x50, registers: {0x10: [2, 0xAA, 0xBB, 0x7E]}}]\n")
pytestmark = pytest.mark.bqsim(text=BENCH, pins={4: "SDA", "D5": "SCL"})

SMBUS_SCRIPT = """
from smbus2 import SMBus, i2c_msg
bus = SMBus(1)
def rdwr():
    read = i2c_msg.read(0x50, 3)
    bus.i2c_rdwr(i2c_msg.write(0x50, [0x10]), read)
    return list(read)
for pec in (False, True):
    bus.pec = pec
    for call in ["write_quick(0x50)", "write_byte(0x50, 0x11)", "read_byte(0x50)",
                 "write_byte_data(0x50, 1, 0x1FF)", "write_word_data(0x50, 4, -2)",
                 "read_byte_data(0x50, 1)", "read_word_data(0x50, 4)", "process_call(0x50, 14, 1)",
                 "read_block_data(0x50, 0x10)", "read_block_data(0x50, 0x13)",
                 "write_block_data(0x50, 0x20, [5, 6])", "block_process_call(0x50, 14, [9])",
                 "write_i2c_block_data(0x50, 0x28, [1, 2])", "read_i2c_block_data(0x50, 0, 32)",
                 "read_i2c_block_data(0x50, 32, 16)", "read_i2c_block_data(0x50, 0, 33)",
                 "read_byte(0x51)", "read_byte(0x80)"]:
        try:
            print(call, eval("bus." + call))
        except (OSError, ValueError) as error:
            print(call, getattr(error, "errno", "ValueError"))
    print(rdwr())
"""


def run(*words):
    return subprocess.run(words, capture_output=True, text=True)


@pytest.fixture
def files(tmp_path):
    def write(script, scenario=BENCH):
        (tmp_path / "pack.yaml").write_text(scenario)
        (tmp_path / "host.py").write_text(script)
        return tmp_path / "pack.yaml", tmp_path / "host.py"
    return write


def test_smbus_gives_what_the_real_smbus2_gives_under_exec(files):
    scenario, script = files(SMBUS_SCRIPT)
    real = run(os.environ["BQSIM"], "exec", scenario, "--", sys.executable, script)
    assert "read_block_data(0x50, 0x10) [170, 187]" in real.stdout
    assert run(sys.executable, "-m", "bqsim", scenario, script).stdout == real.stdout


def test_a_script_ends_with_its_run_and_fails_with_it(files):
    endless = "import time\nwhile True: time.sleep(1)"
    timed = BENCH + "duration: 1 min\n"
    assert run(sys.executable, "-m", "bqsim", *files(endless, timed)).returncode == 0
    for script, scenario in [("exit(3)", timed), ("1 / 0", timed),
                             (endless, timed + "steps: [rest: 1 h, expect: true]")]:
        assert run(sys.executable, "-m", "bqsim", *files(script, scenario)).returncode == 1


def test_names_that_were_imported_earlier_lead_to_the_bench_until_the_patch_ends():
    real_sleep = [sleep]
    with bqsim.Bench.from_text(BENCH) as bench:
        with bench.patch():
            sleep(3600)
            assert time.monotonic() == pytest.approx(3600, abs=1e-3)
            assert smbus2.SMBus(1).read_byte_data(MEMORY, 0x11) == 0xAA
            other = threading.Thread(target=time.sleep, args=[0.001])
            other.start()
            other.join()
            assert bench.now < 3600.001
        assert [sleep] == real_sleep and not hasattr(time, "ticks_ms")


class Picky(bqsim.Device):
    stops = 0

    def write(self, byte):
        return byte != 0xEE

    def stop(self):
        self.stops += 1


def test_machine_counts_acknowledgements_and_can_keep_the_bus(bqsim_bench):
    import machine
    import utime
    picky = Picky()
    bqsim_bench.add_device("picky", 0x20, picky)
    utime.sleep_ms(3000)
    i2c = machine.I2C(0, scl=machine.Pin(1), sda=machine.Pin(2))
    assert i2c.scan() == [0x20, MEMORY, 0x55]
    assert i2c.writeto(0x20, b"\1\2\xEE\3") == 2
    picky.stops = 0
    assert i2c.writeto(0x20, b"\1", False) == 1 and i2c.readfrom(0x20, 1) == b"\xFF"
    assert picky.stops == 1
    i2c.writeto_mem(MEMORY, 0x0102, b"\3", addrsize=16)
    assert i2c.readfrom_mem(MEMORY, 1, 2) == b"\2\3"
    with pytest.raises(OSError) as refusal:
        i2c.readfrom(0x21, 1)
    assert refusal.value.args[0] == errno.ENODEV
    with pytest.raises(TypeError):
        i2c.writeto(MEMORY, [1])
    assert utime.ticks_diff(5, utime.ticks_add(5, -10)) == 10


def test_pins_drive_lines_and_interrupt_sleeps(bqsim_bench):
    import board
    import digitalio
    import machine
    edges = []
    machine.Pin(4, machine.Pin.IN).irq(lambda pin: edges.append(bqsim_bench.now),
                                       machine.Pin.IRQ_FALLING)
    bqsim_bench.queue("[wait: 2 s, pin: {SDA: low}, wait: 1 ms, pin: {SDA: float}]")
    time.sleep(5)
    assert edges == [pytest.approx(2, abs=1e-4)]
    digitalio.DigitalInOut(board.D5).switch_to_output(False)
    assert not bqsim_bench.pin_read("SCL")


def test_busio_needs_its_lock_and_slices_buffers(bqsim_bench):
    i2c = bqsim_bench.busio_i2c()
    buffer = bytearray([0x11, 0, 0, 0])
    with pytest.raises(RuntimeError):
        i2c.writeto(MEMORY, buffer)
    assert i2c.try_lock() and not i2c.try_lock()
    i2c.writeto_then_readfrom(MEMORY, buffer, buffer, out_end=1, in_start=1, in_end=3)
    assert buffer == b"\x11\xAA\xBB\0"
    with pytest.raises(ValueError):
        i2c.readfrom_into(MEMORY, buffer, start=4)
    with pytest.raises(OSError) as refusal:
        i2c.writeto(0x21, b"")
    assert refusal.value.errno == errno.ENODEV


def test_tasks_timers_and_interrupts_share_simulated_time(bqsim_bench):
    import machine
    import uasyncio
    seen = []

    async def late():
        await uasyncio.sleep_ms(3_600_000)
        seen.append(("late", round(bqsim_bench.now, 3)))

    async def main():
        flag = uasyncio.ThreadSafeFlag()
        machine.Pin(4).irq(lambda pin: flag.set(), machine.Pin.IRQ_FALLING)
        timer = machine.Timer(period=1500, callback=lambda timer: flag.set())
        task = uasyncio.create_task(late())
        for _ in range(3):
            await flag.wait()
            seen.append(round(bqsim_bench.now, 3))
        timer.deinit()
        with pytest.raises(uasyncio.TimeoutError):
            await uasyncio.wait_for_ms(flag.wait(), 5000)
        await task

    bqsim_bench.queue("[wait: 2 s, pin: {SDA: low}, wait: 1 ms, pin: {SDA: float}]")
    uasyncio.run(main())
    assert seen == [1.5, 2, 3, ("late", 3600)]


@pytest.mark.parametrize("script", [
    "import time\nwhile True:\n try: time.sleep(1)\n except: pass",
    "while True: pass",
    "import asyncio\nasyncio.run(asyncio.Event().wait())"])
def test_a_script_that_would_never_stop_ends_with_its_run(files, script):
    result = run("timeout", "20", sys.executable, "-m", "bqsim",
                 *files(script, BENCH + "duration: 1 min\n"))
    assert (result.returncode, result.stderr) == (0, "PASSED\n")


def test_a_loop_that_waits_for_a_flag_takes_time_and_one_that_computes_does_not(files):
    result = run("timeout", "20", sys.executable, "-m", "bqsim", *files(
        "import machine, time\nflags = []\nmachine.Timer(period=2500, callback=flags.append)\n"
        "n = 0\nwhile n < 1000000: n += 1\nprint(time.ticks_ms())\n"
        "while not flags: pass\nprint(time.ticks_ms())"))
    assert result.stdout == "0\n2500\n"


def test_a_long_poll_is_quick_and_misses_no_pulse(bqsim_bench):
    import machine
    pin, looks = machine.Pin(4), 0
    bqsim_bench.queue("[wait: 5 s, pin: {SDA: low}, wait: 10 us, pin: {SDA: float}]")
    while time.monotonic() < 6 and pin.value():
        looks += 1
    assert bqsim_bench.now == pytest.approx(5, abs=1e-5) and looks < 50_000


def test_circuitpython_annotations_can_be_imported(bqsim_bench):
    from busio import SPI
    from circuitpython_typing import WriteableBuffer
    from circuitpython_typing.device_drivers import I2CDeviceDriver
    assert isinstance(bytearray(), WriteableBuffer) and isinstance(SPI, I2CDeviceDriver)


def test_the_rest_of_a_board_does_nothing_and_is_listed_once(files):
    paths = files("import os, machine\nfrom panel.fonts import Screen\n"
                  "class Mine(Screen): pass\n"
                  "Mine(machine.SPI(1), machine.SPI(2)).show()\n"
                  "print(os.uname().sysname, Screen().width + 1)")
    assert "--ignore panel" in run(sys.executable, "-m", "bqsim", *paths).stderr
    result = run(sys.executable, "-m", "bqsim", "--ignore", "panel", "--board", "rp2", *paths)
    assert (result.returncode, result.stdout) == (0, "rp2 1\n")
    assert result.stderr.count("ignored: panel") == result.stderr.count("machine.SPI") == 1


def test_a_script_that_fails_is_shown_the_rule_that_it_broke(files):
    result = run(sys.executable, "-m", "bqsim",
                 *files("import smbus\nsmbus.SMBus(1).read_word_data(0x55, 4)"))
    assert result.returncode == 1 and "host.start" in result.stderr
