"""The built wheel does the main job outside the checkout."""

import json
import subprocess
import sys
import zipfile

import pytest

from tests.helpers import ROOT, environment, run_python, run_trussopt


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, unpacked as an installer would, in a folder with an awkward name."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True, timeout=300)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "Jürgen's site")
    return folder / "Jürgen's site"


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}


def test_has_every_source_data_file_and_sample(site):
    for source, installed in (("fem",) * 2, ("trussopt_gui",) * 2, ("sample_models", "trussopt_gui/sample_models")):
        assert files(ROOT / source) - files(site / installed) == set()
    assert "trussopt = trussopt_gui.cli:main" in next(site.glob("*.dist-info/entry_points.txt")).read_text()


def test_analyzes_its_own_sample_from_another_folder(site, tmp_path):
    options = {"cwd": tmp_path, "env": environment(PYTHONPATH=str(site), PYTHONIOENCODING="utf-8")}
    where = run_python("import fem, trussopt_gui; print(fem.__file__, trussopt_gui.__file__)", **options).stdout
    assert where.count(str(site)) == 2
    roof = next(line.strip() for line in run_trussopt("samples", **options).stdout.splitlines() if "roof-30m" in line)
    assert roof.startswith(str(site))
    assert json.loads(run_trussopt("analyze", roof, "--json", **options).stdout)["feasible"]
