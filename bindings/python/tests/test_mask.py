import numpy as np
import pytest
from pycocotools import mask as theirs

import rle_studio
from rle_studio import mask as ours


def assert_same(found, expected):
    assert type(found) is type(expected)
    np.testing.assert_array_equal(found, expected, strict=True)


def test_results_equal_those_of_pycocotools(masks):
    for mask in masks:
        rle = theirs.encode(np.asfortranarray(mask))
        strided = mask.repeat(2, 1)[:, ::2]
        for same in [np.asfortranarray(mask), mask, mask > 0, mask * 255, mask.astype(np.int64) * 256, strided]:
            assert ours.encode(same) == rle
        for form in [rle, {**rle, "counts": rle["counts"].decode()}, [rle, rle]]:
            assert_same(ours.decode(form), theirs.decode(form))
            assert_same(ours.area(form), theirs.area(form))
            assert_same(ours.toBbox(form), theirs.toBbox(form))
        assert ours.decode(rle).flags.f_contiguous


@pytest.mark.parametrize("shape", [(5, 7, 3), (1, 7, 2), (5, 1, 1), (5, 7, 0), (0, 7, 1)])
def test_stacks_are_lists(rng, shape):
    stack = rng.integers(0, 2, shape, np.uint8)
    rles = theirs.encode(np.asfortranarray(stack))
    assert ours.encode(stack) == ours.encode(np.asfortranarray(stack)) == rles
    assert_same(ours.area(rles), theirs.area(rles))
    assert_same(ours.toBbox(rles), theirs.toBbox(rles))
    if rles:
        assert_same(ours.decode(rles), stack)


def test_uncompressed_counts_are_taken_too():
    pixels = ours.decode({"size": [3, 4], "counts": [3, 4, 1, 1, 2, 1]})
    assert pixels.tolist() == [[0, 1, 1, 0], [0, 1, 0, 0], [0, 1, 1, 1]]


@pytest.mark.parametrize(
    ("rles", "message"),
    [
        ({"size": [3, 4], "counts": "34"}, "add up to 7"),
        ({"size": [3, 4], "counts": "0="}, "add up to 13"),
        ([{"size": [3, 4], "counts": "<"}, {"size": [3, 4], "counts": "é"}], "index 1: compressed counts cannot hold"),
        ([{"size": [3, 4], "counts": "<"}, {"size": [4, 3], "counts": "<"}], "one size"),
        ([], "no masks"),
    ],
)
def test_wrong_masks_are_refused(rles, message):
    with pytest.raises(rle_studio.Error, match=message):
        ours.decode(rles)


def test_probabilities_are_refused():
    with pytest.raises(TypeError, match="threshold"):
        ours.encode(np.full((2, 2), 0.1))
