import multiprocessing
import os
import signal
import sys
import threading

import numpy as np
import pytest

import rle_studio


def sample(rng, dtype, shape):
    return rng.integers(0, 2 if dtype is bool else np.iinfo(dtype).max + 1, shape).astype(dtype)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.uint16])
@pytest.mark.parametrize("channels", [(), (1,), (2,), (3,), (4,)])
def test_every_type_comes_back_from_any_memory_order(rng, dtype, channels):
    array = sample(rng, dtype, (9, 13, *channels))
    data = rle_studio.encode(array)
    decoded = rle_studio.decode(data)
    np.testing.assert_array_equal(decoded, array, strict=True)
    assert decoded.flags.writeable
    assert decoded.flags.c_contiguous
    swapped = array.astype(array.dtype.newbyteorder())
    for same in [np.asfortranarray(array), array.repeat(2, 1)[:, ::2], array[::-1].copy()[::-1], swapped]:
        assert rle_studio.encode(same) == data


@pytest.mark.parametrize("variant", rle_studio.VARIANTS)
def test_every_variant_round_trips(rng, variant):
    array = sample(rng, np.uint8, (8, 5, 3)).repeat(9, 1)
    data = rle_studio.encode(array, variant)
    np.testing.assert_array_equal(rle_studio.decode(bytearray(data)), array)
    assert variant.startswith("auto") or rle_studio.info(memoryview(data))["variant"] == variant


def test_compare_and_info_describe_the_files(rng):
    array = sample(rng, np.uint16, (6, 4, 2)).repeat(5, 1)
    data = rle_studio.encode(array, "packbits")
    rows = rle_studio.compare(array)
    assert [row["bytes"] for row in rows] == sorted(row["bytes"] for row in rows)
    best = next(row for row in rows if row["variant"] == "packbits")
    assert (best["bytes"], best["ratio"]) == (len(data), array.nbytes / len(data))
    assert best.keys() == rle_studio.Row.__annotations__.keys()

    info = rle_studio.info(data)
    assert info.keys() == rle_studio.Info.__annotations__.keys()
    expected = {"width": 20, "height": 6, "pixel_type": "gray-alpha16", "frames": 1, "raw_bytes": array.nbytes}
    assert {key: info[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("array", "error", "message"),
    [
        (np.zeros((2, 2)), TypeError, "not float64"),
        (np.zeros((2, 2), np.int8), TypeError, "not int8"),
        (np.zeros((2, 2), np.uint32), TypeError, "not uint32"),
        (np.zeros(4, np.uint8), ValueError, r"not \(4,\)"),
        (np.zeros((2, 2, 5), np.uint8), ValueError, r"not \(2, 2, 5\)"),
        (np.zeros((0, 2), np.uint8), ValueError, "has no pixels"),
    ],
)
def test_other_arrays_are_refused(array, error, message):
    with pytest.raises(error, match=message):
        rle_studio.encode(array)


def test_errors_have_the_librarys_message(rng):
    array = sample(rng, np.uint8, (20, 20))
    data = rle_studio.encode(array)
    with pytest.raises(rle_studio.Error, match="there is no variant"):
        rle_studio.encode(array, "pakbits")
    with pytest.raises(rle_studio.Error, match="not an RLE Studio file"):
        rle_studio.decode(b"GIF89a")
    with pytest.raises(rle_studio.Error, match="it has one frame"):
        rle_studio.decode(data, frame=1)
    with pytest.raises(rle_studio.LimitError, match="the limit is 399"):
        rle_studio.decode(data, max_bytes=399)
    for length in range(len(data)):
        with pytest.raises(rle_studio.Error):
            rle_studio.decode(data[:length])


def test_other_threads_run_while_it_codes(rng):
    array = sample(rng, np.uint8, (300, 300, 3))
    frame = rle_studio._native.Frame((300, 300), "rgb8", array.ravel(), {})
    file = rle_studio._native.File(rle_studio.encode(array, "adaptive"))
    interval = sys.getswitchinterval()
    # The other thread now gets the GIL only if the call gives it up. NumPy would too, so the calls are the bare ones.
    sys.setswitchinterval(1000)
    try:
        for work in [lambda: rle_studio._native.encode([frame], "adaptive"), lambda: file.decode(0)]:
            results = []
            worker = threading.Thread(target=lambda work=work, results=results: results.append(work()))
            worker.start()
            assert not results
            worker.join()
            assert results
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.skipif(os.name != "posix", reason="needs interval timers")
def test_a_signal_cancels_long_work(rng):
    array = sample(rng, np.uint8, (3000, 3000, 3))
    frame = rle_studio._native.Frame((3000, 3000), "rgb8", array.ravel(), {})
    calls = []

    # Signals that wait for the end of a call are handled once, so a second call shows that they are handled during it.
    def interrupt(*_):
        calls.append(None)
        if len(calls) == 2:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            rle_studio._native.compare(frame)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_it_works_in_a_forked_worker(rng):
    array = sample(rng, np.uint8, (50, 50))
    data = rle_studio.encode(array)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(rle_studio.encode, [array]).get(timeout=120) == data
