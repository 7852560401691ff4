import pytest

import bqsim

bqsim.install_modules()  # so that the driver can be imported without smbus2
from gauge import Gauge  # noqa: E402

pytestmark = pytest.mark.bqsim(text="chip: {part: bq27500, preset: golden}")


def test_it_finds_the_part(bqsim_bench):
    assert Gauge().device_type() == 0x0500


def test_it_follows_a_discharge(bqsim_bench):
    gauge = Gauge()
    bqsim_bench.play("discharge: {current: 0.2 C, for: 2 h}")
    assert gauge.percent() == pytest.approx(bqsim_bench.truth.soc_pct, abs=5)


def test_it_reports_a_missing_pack(bqsim_bench):
    gauge = Gauge()
    bqsim_bench.inject("nack")
    with pytest.raises(OSError):
        gauge.percent()
