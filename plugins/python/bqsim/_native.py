"""bqsim.h, for ctypes."""

import ctypes
import os
from ctypes import (CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_int, c_int32, c_size_t,
                    c_uint8, c_uint32, c_uint64, c_void_p)
from typing import Any

BUSY = 1
LOW, HIGH, FLOAT = range(3)
NEVER = 2**64 - 1


class Message(ctypes.Structure):
    _fields_ = [("address", c_uint8), ("read", c_bool), ("length", c_size_t), ("data", c_void_p)]


class Truth(ctypes.Structure):
    _fields_ = [(name, c_double) for name in (
        "current_a", "voltage_v", "temp_c", "soc_pct", "capacity_ah", "passed_ah")]


class Problem(ctypes.Structure):
    _fields_ = [("kind", c_int), ("rule", c_char_p), ("count", c_uint64), ("first_ns", c_uint64),
                ("message", c_char_p), ("basis", c_char_p)]


class Decision(ctypes.Structure):
    _fields_ = [("topic", c_char_p), ("outcome", c_char_p), ("reason", c_char_p),
                ("basis", c_char_p), ("count", c_uint64), ("time_ns", c_uint64),
                ("message", c_char_p)]


class Advice(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("message", c_char_p)]


Start = CFUNCTYPE(c_bool, c_void_p, c_bool)
Write = CFUNCTYPE(c_bool, c_void_p, c_uint8)
Read = CFUNCTYPE(c_uint8, c_void_p)
Event = CFUNCTYPE(None, c_void_p)


class Device(ctypes.Structure):
    _fields_ = [("context", c_void_p), ("start", Start), ("write", Write), ("read", Read),
                ("stop", Event), ("wake", Event)]


_BENCH, _TEXT = c_void_p, c_char_p
_MESSAGES = POINTER(Message)

# Each function's result, and then its arguments.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "version": (_TEXT,),
    "last_error": (_TEXT,),
    **dict.fromkeys(("open", "open_text", "open_saved"), (_BENCH, _TEXT, POINTER(_TEXT))),
    "close": (None, _BENCH),
    **dict.fromkeys(("finish", "run_steps", "steps_running", "keep_samples", "i2c_poll",
                     "problem_count", "decision_count", "advice_count"), (c_int, _BENCH)),
    **dict.fromkeys(("save", "record", "play", "queue", "inject", "pin_read", "times_broken"),
                    (c_int, _BENCH, _TEXT)),
    **dict.fromkeys(("now_ns", "next_event_ns"), (c_uint64, _BENCH)),
    **dict.fromkeys(("delay_ns", "delay_us", "delay_ms", "run_steps_for"),
                    (c_int, _BENCH, c_uint64)),
    **dict.fromkeys(("set_current", "set_power", "set_ambient", "set_voltage"),
                    (c_int, _BENCH, c_double)),
    "set_charger": (c_int, _BENCH, c_double, c_double),
    "set_battery": (c_int, _BENCH, c_bool),
    **dict.fromkeys(("i2c_transfer", "i2c_begin"), (c_int, _BENCH, _MESSAGES, c_size_t)),
    "i2c_transfer_part": (c_int, _BENCH, _MESSAGES, c_size_t, c_bool, POINTER(c_size_t)),
    **dict.fromkeys(("i2c", "i2c_read_block"),
                    (c_int, _BENCH, c_uint8, c_void_p, c_size_t, c_void_p, c_size_t)),
    "i2c_set_speed": (c_int, _BENCH, c_uint32),
    "add_device": (c_int, _BENCH, _TEXT, c_uint8, POINTER(Device)),
    "wake_device": (c_int, _BENCH, _TEXT, c_uint64),
    "hdq_read": (c_int, _BENCH, c_uint8, POINTER(c_uint8)),
    "hdq_write": (c_int, _BENCH, c_uint8, c_uint8),
    "pin_drive": (c_int, _BENCH, _TEXT, c_int),
    "pin_wait": (c_int, _BENCH, _TEXT, c_bool, c_uint64),
    "pin_name": (_TEXT, _BENCH, c_int),
    "pins_pulled": (c_uint32, _BENCH),
    "peek": (c_int, _BENCH, _TEXT, POINTER(c_int32)),
    "evaluate": (c_int, _BENCH, _TEXT, POINTER(c_double)),
    "get_samples": (_TEXT, _BENCH),
    "get_truth": (POINTER(Truth), _BENCH),
    "get_problem": (POINTER(Problem), _BENCH, c_int),
    "get_decision": (POINTER(Decision), _BENCH, c_int),
    "get_advice": (POINTER(Advice), _BENCH, c_int),
}


def _load() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "libbqsim.so"))
    except OSError as error:
        raise ImportError(f"{error}. In a checkout, run ./dev build and set PYTHONPATH="
                          "build/python. The library needs libyaml, libzstd, libjansson, "
                          "libmd, libminizip and libexpat") from error
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(loaded, "bqsim_" + name)
        function.restype, function.argtypes = result, arguments
    return loaded


library = _load()
