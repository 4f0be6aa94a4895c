"""Runs the examples of the manual, in order, beside the sample images."""

import doctest
import os
import re
import shutil
import subprocess
from pathlib import Path


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert found
    return found


def test_the_python_page(repository, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(repository / "assets/samples", tmp_path / "samples"))
    text = "\n".join(blocks(repository / "docs/python.md", "pycon"))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert result.attempted > 0
    assert result.failed == 0


def test_the_masks_page(repository, tmp_path):
    path = f"{Path(os.environ['RLE']).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    for block in blocks(repository / "docs/masks.md", "console"):
        for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            environment = {**os.environ, "PATH": path}
            result = subprocess.run(command, shell=True, cwd=tmp_path, env=environment, capture_output=True, check=True)
            assert (result.stderr + result.stdout).decode() == expected, command
