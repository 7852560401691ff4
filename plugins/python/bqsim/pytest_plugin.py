"""The fixture `bqsim_bench`, and the marker that gives it a scenario."""

from __future__ import annotations

from typing import Any, Iterator

import pytest

from .bench import Bench

_BENCH = pytest.StashKey[Bench]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "bqsim(path=None, *, text=None, pins=None, **options): the scenario of the "
        "fixture bqsim_bench. A path is relative to the test's file; options are Bench's")


def _open(item: pytest.Item, path: str | None = None, *, text: str | None = None,
          **options: Any) -> Bench:
    options.setdefault("strict", True)
    if path is not None and text is None:
        return Bench(item.path.parent / path, **options)
    if path is None and text is not None:
        return Bench.from_text(text, **options)
    raise pytest.UsageError("give @pytest.mark.bqsim a path, or text=...")


@pytest.fixture
def bqsim_bench(request: pytest.FixtureRequest) -> Iterator[Bench]:
    """A strict bench, patched in. The test fails if its run does not pass."""
    marker = request.node.get_closest_marker("bqsim")
    options = dict(marker.kwargs) if marker else {}
    pins = options.pop("pins", None)
    bench = _open(request.node, *(marker.args if marker else ()), **options)
    request.node.stash[_BENCH] = bench
    try:
        with bench.patch(pins=pins):
            yield bench
    finally:
        bench.close()


@pytest.hookimpl(trylast=True)  # type: ignore[misc]
def pytest_runtest_call(item: pytest.Item) -> None:
    """In the fixture's teardown, a bad verdict would count as an error beside a passed test."""
    if _BENCH in item.stash:
        item.stash[_BENCH].judge()
