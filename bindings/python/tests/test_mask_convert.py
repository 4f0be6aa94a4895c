"""`rle mask convert`, read back by pycocotools, by the Label Studio SDK, and by the rules of CVAT's importer."""

import json
import runpy
from importlib.metadata import distribution
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from pycocotools import mask as coco
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

NAMES = {3: "dog & <pup>", 18: 'é "cat"'}


@pytest.fixture
def source(rle, rng, masks):
    """Writes `in.json`. Each picture has a mask, a polygon and a crowd, which overlap."""
    dataset = {"images": [], "annotations": [], "categories": [{"id": i, "name": name} for i, name in NAMES.items()]}
    for index, mask in enumerate(masks):
        height, width = mask.shape
        dataset["images"].append({"id": 7 * index, "file_name": f"a b/{index}.jpg", "width": width, "height": height})
        encoded = coco.encode(np.asfortranarray(mask))
        segmentations = [
            {**encoded, "counts": encoded["counts"].decode()},
            [rng.uniform(0, [width, height], (5, 2)).ravel().tolist()],
            {"size": [height, width], "counts": [0, mask.size]},
        ]
        for nth, segmentation in enumerate(segmentations):
            ids = {"id": 10 * index + nth, "image_id": 7 * index, "category_id": int(rng.choice(list(NAMES)))}
            dataset["annotations"].append({**ids, "iscrowd": int(nth == 2), "segmentation": segmentation})
    Path("in.json").write_text(json.dumps(dataset))
    return COCO("in.json")


def instances(dataset):
    """For each annotation, its picture's name, its class's name and its pixels."""
    return [
        (dataset.imgs[it["image_id"]]["file_name"], dataset.cats[it["category_id"]]["name"], dataset.annToMask(it))
        for it in dataset.anns.values()
    ]


def test_the_same_instances_come_back_through_cvat_and_label_studio(rle, source):
    rle("mask", "convert", "in.json", "--format", "cvat", "-o", "a.xml")
    rle("mask", "convert", "a.xml", "--format", "label-studio", "-o", "b.json")
    rle("mask", "convert", "b.json", "--format", "coco", "-o", "back.json")
    back = COCO("back.json")
    np.testing.assert_equal(instances(back), instances(source))
    assert back.imgs == source.imgs
    for key in ["id", "image_id", "iscrowd"]:
        assert [it[key] for it in back.anns.values()] == [it[key] for it in source.anns.values()]


def test_cvat_finds_what_its_importer_asks_for(rle, source):
    root = ElementTree.fromstring(rle("mask", "convert", "in.json", "--format", "cvat"))
    assert (root.tag, root.findtext("version")) == ("annotations", "1.1")
    declared = {
        label.findtext("name"): [it.findtext("name") for it in label.iter("attribute")] for label in root.iter("label")
    }
    found = []
    for image in root.iter("image"):
        assert int(image.attrib["id"]) in source.imgs
        for mask in image:
            left, top, width, height = (int(mask.attrib[key]) for key in ["left", "top", "width", "height"])
            counts = [int(count) for count in mask.attrib["rle"].split(",")]
            pixels = np.zeros((int(image.attrib["height"]), int(image.attrib["width"])), np.uint8)
            inside = np.repeat(np.arange(len(counts)) % 2, counts).reshape(height, width)
            pixels[top : top + height, left : left + width] = inside
            assert (mask.tag, mask.attrib["occluded"], int(mask.attrib["z_order"])) == ("mask", "0", 0)
            assert all(attribute.attrib["name"] in declared[mask.attrib["label"]] for attribute in mask)
            found.append((image.attrib["name"], mask.attrib["label"], pixels))
    np.testing.assert_equal(found, instances(source))


def test_the_sdk_of_label_studio_decodes_every_result(rle, source):
    brush = runpy.run_path(str(distribution("label-studio-sdk").locate_file("label_studio_sdk/converter/brush.py")))
    found = []
    for task in json.loads(rle("mask", "convert", "in.json", "--format", "label-studio")):
        [annotation] = task["annotations"]
        assert len({result["id"] for result in annotation["result"]}) == len(annotation["result"])
        for result in annotation["result"]:
            assert (result["from_name"], result["to_name"]) == ("tag", "image")
            [layer] = brush["decode_from_annotation"]("tag", [{**result, **result["value"]}]).values()
            found.append((task["data"]["image"], *result["value"]["brushlabels"], layer // 255))
    np.testing.assert_equal(found, instances(source))


def test_perfect_predictions_score_1_beside_a_blank_image(rle):
    Path("masks").mkdir()
    for value in [0, 255]:
        Image.new("L", (9, 9), value).save(f"masks/{value}.png")
    rle("mask", "encode", "masks", "--format", "coco", "-o", "truth.json")
    truth = COCO("truth.json")
    full = coco.encode(np.ones((9, 9), np.uint8, order="F"))
    evaluation = COCOeval(truth, truth.loadRes([{"image_id": 2, "category_id": 1, "segmentation": full, "score": 1}]))
    evaluation.evaluate()
    evaluation.accumulate()
    evaluation.summarize()
    assert (len(truth.imgs), evaluation.stats[0]) == (2, pytest.approx(1))
