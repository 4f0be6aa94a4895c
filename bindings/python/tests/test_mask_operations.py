"""`iou`, `merge` and `frPyObjects` against pycocotools, on seeded random input."""

import copy
import sys
import threading

import numpy as np
import pytest
from pycocotools import mask as theirs
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

import rle_studio
from rle_studio import mask as ours

FUNCTIONS = ["area", "decode", "encode", "frPyObjects", "iou", "merge", "toBbox"]
M = {"size": [3, 4], "counts": b"341M10"}


def random_rles(rng, count, height, width):
    """Noise and blocks, of which some are empty or full, and some keep to a part of the picture."""
    rles = []
    for _ in range(count):
        block = rng.choice([1, 3, 20])
        coarse = rng.random((height // block + 1, width // block + 1)) < rng.choice([0, 0.1, 0.5, 0.9, 1])
        pixels = coarse.repeat(block, 0).repeat(block, 1)[:height, :width]
        if rng.random() < 0.5:
            pixels[: rng.integers(height)] = pixels[:, rng.integers(width) :] = False
        rles.append(theirs.encode(np.asfortranarray(pixels, np.uint8)))
    return rles


def random_boxes(rng, count):
    return rng.uniform([-10, -10, -2, -2], 50, (count, 4)).round(rng.choice([0, 1, 9]))


def assert_same_table(found, expected):
    assert type(found) is type(expected)
    np.testing.assert_array_equal(found, expected, strict=True)
    assert np.asarray(found).flags.f_contiguous


def test_iou_of_masks(rng):
    values = set()
    for _ in range(500):
        size = rng.integers(1, 60, 2)
        dt, gt = (random_rles(rng, rng.integers(6), *size) for _ in range(2))
        gt += random_rles(rng, rng.integers(2), *rng.integers(1, 60, 2))
        crowds = rng.integers(0, 2, len(gt))
        expected = theirs.iou(dt, gt, crowds)
        for flags in [crowds, crowds.tolist(), crowds.astype(bool)]:
            assert_same_table(ours.iou(dt, gt, flags), expected)
        values.update(np.ravel(expected))
    assert {-1, 0, 1} < values


def test_iou_of_boxes(rng):
    for _ in range(500):
        dt, gt = (random_boxes(rng, rng.integers(6)) for _ in range(2))
        crowds = rng.integers(0, 2, len(gt)).tolist()
        for form in [np.asarray, np.ndarray.tolist, list, np.float32, np.int64]:
            assert_same_table(ours.iou(form(dt), form(gt), crowds), theirs.iou(form(dt), form(gt), crowds))
        assert_same_table(ours.iou(np.asfortranarray(dt), gt, crowds), theirs.iou(dt, gt, crowds))


def test_merge(rng):
    for _ in range(1000):
        rles = random_rles(rng, rng.integers(7), *rng.integers(1, 60, 2))
        rles += random_rles(rng, int(rng.random() < 0.1), *rng.integers(1, 60, 2))
        assert ours.merge(rles) == theirs.merge(rles)
        assert ours.merge(rles, intersect=True) == theirs.merge(rles, intersect=True)


def test_polygons_and_boxes(rng):
    for _ in range(1000):
        height, width = rng.integers(1, 60, 2)
        polygons = [rng.uniform(-20, 80, rng.integers(5, 20)).round(rng.choice([0, 1, 9])) for _ in range(3)]
        expected = theirs.frPyObjects(polygons, height, width)
        assert ours.frPyObjects(polygons, height, width) == expected
        assert ours.frPyObjects([it.tolist() for it in polygons], float(height), float(width)) == expected
        assert ours.frPyObjects(polygons[0].tolist(), height, width) == expected[0]

        boxes = random_boxes(rng, rng.integers(4))
        expected = theirs.frPyObjects(boxes, height, width)
        assert ours.frPyObjects(boxes, height, width) == expected
        if expected:
            assert ours.frPyObjects(boxes.tolist(), height, width) == expected
            assert ours.frPyObjects(boxes[0].tolist(), height, width) == expected[0]


def test_uncompressed_counts_keep_their_zeros(rng):
    for _ in range(500):
        height, width = rng.integers(1, 60, 2).tolist()
        edges = np.sort(rng.integers(0, height * width + 1, rng.integers(40)))
        rle = {"size": [height, width], "counts": np.diff([0, *edges, height * width]).tolist()}
        expected = theirs.frPyObjects(rle, 1, 1)
        assert ours.frPyObjects(rle, 1, 1) == expected
        assert ours.frPyObjects([rle, rle], 1, 1) == [expected, expected]
        assert ours.merge([expected]) == theirs.merge([expected])
        assert ours.area(expected) == theirs.area(expected)
        np.testing.assert_array_equal(ours.decode(expected), theirs.decode(expected))


@pytest.mark.parametrize(
    ("name", "arguments", "error", "message"),
    [
        ("iou", ([M], [M], []), rle_studio.Error, "1 ground truths, but 0 crowd flags"),
        ("iou", ([M], [[0, 0, 1, 1]], [0]), TypeError, "both be masks"),
        ("iou", ([[0, 0, 1]], [[0, 0, 1, 1]], [0]), rle_studio.Error, r"shaped \(n, 4\)"),
        ("iou", ([M], [M], ["0"]), TypeError, "real number"),
        ("iou", ([M, {**M, "counts": b"0="}], [M], [0]), rle_studio.Error, "index 1: the counts add up to 13"),
        ("merge", ([M, {**M, "counts": b"3o"}],), rle_studio.Error, "end inside a number"),
        ("merge", ([{**M, "counts": b"3O"}],), rle_studio.Error, "count 2 is negative"),
        ("merge", ([{"size": [3, 4]}],), KeyError, "counts"),
        ("merge", ([{**M, "size": [-3, 4]}],), rle_studio.Error, "-3 is not a whole number"),
        ("frPyObjects", ([], 3, 4), IndexError, "no polygon"),
        ("frPyObjects", ([[0, 0]], 3, 4), rle_studio.Error, r"shaped \(n, 4\)"),
        ("frPyObjects", ([[0, 0, 1, 1, 2, np.nan]], 3, 4), rle_studio.Error, "not a number"),
        ("frPyObjects", ([[0, 0, 1, 1, 2, 1e30]], 3, 4), rle_studio.Error, "too far outside"),
        ("frPyObjects", ([[0, 0, 1, 1, 2, 0]], 3, 2**31), rle_studio.LimitError, "too large"),
        ("frPyObjects", ({**M, "counts": [3, 4]}, 3, 4), rle_studio.Error, "add up to 7"),
    ],
)
def test_bad_input_is_an_exception(name, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(ours, name)(*arguments)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("area", (M,)),
        ("toBbox", (M,)),
        ("merge", ([M, M],)),
        ("iou", ([M], [M], [0])),
        ("iou", (np.ones((1, 4)), np.ones((1, 4)), [0])),
        ("frPyObjects", ([[0, 0, 2, 2, 0, 2]], 3, 4)),
    ],
)
def test_other_threads_run_meanwhile(name, arguments):
    function = getattr(ours, name)
    function(*arguments)
    go, has_run = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and has_run.set())
    interval = sys.getswitchinterval()
    # Now the other thread gets the GIL only if this one gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(2_000_000):
            function(*arguments)
            if has_run.is_set():
                break
        assert has_run.is_set()
    finally:
        sys.setswitchinterval(interval)
        other.join()


def dataset_and_results(rng):
    """Small, medium and large polygons, some crowds, and detections that miss them by a little or by a lot."""
    dataset = {"info": {}, "images": [], "annotations": [], "categories": [{"id": 1}, {"id": 2}]}
    results = []
    for image_id in range(30):
        dataset["images"].append({"id": image_id, "width": 320, "height": 240})
        for _ in range(rng.integers(8)):
            angles = np.sort(rng.uniform(0, 2 * np.pi, 9))
            radius = rng.choice([12, 40, 100])
            corners = rng.uniform(40, 200, 2) + radius * np.stack([np.cos(angles), np.sin(angles)], 1)
            polygons = [corners.ravel().tolist(), (corners[:3] + 5).ravel().tolist()]
            rle = theirs.merge(theirs.frPyObjects(polygons, 240, 320))
            keys = {"image_id": image_id, "category_id": int(rng.integers(1, 3))}
            annotation = {**keys, "id": len(dataset["annotations"]) + 1, "iscrowd": 0, "segmentation": polygons}
            if rng.random() < 0.15:
                edges = np.flatnonzero(np.diff(theirs.decode(rle).ravel("F"), prepend=0))
                counts = np.diff([0, *edges, 320 * 240]).tolist()
                annotation.update(iscrowd=1, segmentation={"size": [240, 320], "counts": counts})
            dataset["annotations"].append({**annotation, "area": theirs.area(rle), "bbox": theirs.toBbox(rle).tolist()})
            for miss in [0.05, 0.3]:
                moved = corners + rng.normal(0, miss * radius, corners.shape)
                [found] = theirs.frPyObjects([moved.ravel().tolist()], 240, 320)
                results.append({**keys, "segmentation": found, "score": rng.random()})
    return dataset, results


def evaluate(dataset, results, kind):
    truth = COCO()
    truth.dataset = copy.deepcopy(dataset)
    truth.createIndex()
    evaluation = COCOeval(truth, truth.loadRes(copy.deepcopy(results)), kind)
    evaluation.evaluate()
    evaluation.accumulate()
    evaluation.summarize()
    return evaluation.stats.tolist()


@pytest.mark.parametrize("kind", ["segm", "bbox"])
def test_cocoeval_gives_the_same_twelve_figures(rng, monkeypatch, kind):
    dataset, results = dataset_and_results(rng)
    expected = evaluate(dataset, results, kind)
    assert len(expected) == 12
    assert all(0 < figure < 1 for figure in expected)

    # Whatever the call does not replace fails, and all is put back after the test.
    for name in FUNCTIONS:
        monkeypatch.setattr(theirs, name, None)
    ours.patch_pycocotools()
    assert all(getattr(theirs, name) is getattr(ours, name) for name in FUNCTIONS)
    assert evaluate(dataset, results, kind) == expected
