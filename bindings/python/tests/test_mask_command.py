"""`rle mask` against the real pycocotools and the real brush module of the Label Studio SDK."""

import json
import runpy
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pycocotools import mask as coco
from pycocotools.coco import COCO


@pytest.fixture
def brush():
    # The module needs only NumPy and Pillow, and importing its package would need dozens more.
    return runpy.run_path(str(distribution("label-studio-sdk").locate_file("label_studio_sdk/converter/brush.py")))


def save_all(arrays):
    names = [f"{index}.png" for index in range(len(arrays))]
    for name, array in zip(names, arrays, strict=True):
        Image.fromarray(array).save(name)
    return names


def assert_decodes_to(rle, document, expected):
    Path("in.json").write_text(json.dumps(document))
    rle("mask", "decode", "in.json", "-o", "out")
    for index, array in enumerate(expected):
        with Image.open(f"out/{index}.png") as image:
            np.testing.assert_array_equal(image, array, f"picture {index}")


def as_json(mask):
    encoded = coco.encode(np.asfortranarray(mask, np.uint8))
    return {**encoded, "counts": encoded["counts"].decode()}


def test_one_mask_is_the_string_of_pycocotools(rle, masks):
    for name, mask in zip(save_all(masks), masks, strict=True):
        assert rle("mask", "encode", name, "--format", "coco") == json.dumps(as_json(mask)) + "\n"


def test_pycocotools_loads_a_dataset(rle, rng, masks):
    images = [mask * rng.choice(np.array([1, 7, 255], np.uint8), mask.shape[1]) for mask in masks]
    rle("mask", "encode", *save_all(images), "--labels", "--format", "coco", "-o", "all.json")
    dataset = COCO("all.json")
    for image_id, image in enumerate(images, 1):
        annotations = dataset.imgToAnns[image_id]
        assert [it["category_id"] for it in annotations] == np.unique(image[image > 0]).tolist()
        for annotation in annotations:
            np.testing.assert_array_equal(dataset.annToMask(annotation), image == annotation["category_id"])
            assert annotation["area"] == coco.area(annotation["segmentation"])
            assert annotation["bbox"] == coco.toBbox(annotation["segmentation"]).tolist()
    results = [{key: it[key] for key in ["image_id", "category_id", "segmentation"]} for it in dataset.anns.values()]
    assert len(dataset.loadRes(results).anns) == len(results)


def test_results_of_pycocotools_decode(rle, masks):
    results = [{"image_id": index, "category_id": 1, "segmentation": as_json(it)} for index, it in enumerate(masks)]
    assert_decodes_to(rle, results, masks)


def test_polygons_have_the_pixels_of_pycocotools(rle, rng):
    dataset = {"images": [], "annotations": []}
    expected = []
    for index in range(2000):
        height, width = rng.integers(1, 70, 2).tolist()
        margin = rng.choice([0, 0, 3, 500])
        decimals = rng.choice([0, 1, 2, 9])
        polygons = [
            rng.uniform(-margin, [width + margin, height + margin], (rng.integers(3, 12), 2)).round(decimals)
            for _ in range(rng.integers(1, 4))
        ]
        # A coordinate just below a rounding boundary must be read exactly.
        polygons = [np.nextafter(p, 0) for p in polygons] if len(polygons) % 2 else polygons
        # Tools often repeat a corner.
        polygons = [polygon.repeat(rng.choice([1, 1, 2]), 0).ravel().tolist() for polygon in polygons]
        dataset["images"].append({"id": index, "width": width, "height": height})
        dataset["annotations"].append({"id": index, "image_id": index, "segmentation": polygons})
        expected.append(coco.decode(coco.merge(coco.frPyObjects(polygons, height, width))))
    assert_decodes_to(rle, dataset, expected)


def test_brushes_are_the_bytes_of_the_sdk(rle, masks, brush):
    tasks = json.loads(rle("mask", "encode", *save_all(masks), "--format", "label-studio"))
    for task, mask in zip(tasks, masks, strict=True):
        [result] = task["annotations"][0]["result"]
        assert result["value"]["rle"] == brush["mask2rle"](mask * 255)
        [layer] = brush["decode_from_annotation"]("tag", [{**result, **result["value"]}]).values()
        np.testing.assert_array_equal(layer, mask * 255)


def test_annotations_of_the_sdk_decode(rle, masks, brush):
    names = save_all([mask * 255 for mask in masks])
    annotate = brush["image2annotation"]
    tasks = [{"data": {"image": name}, "predictions": [annotate(name, "cat", "tag", "image")]} for name in names]
    assert_decodes_to(rle, tasks, masks)
