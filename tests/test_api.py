"""The public API, and the examples in its manual."""

import json
import re

import numpy as np
import pytest

import trussopt_gui as trussopt
from tests.helpers import ROOT, model_data, model_path, run_python
from trussopt_gui import api
from trussopt_gui.formats.model_file import json_schema


def manual(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def examples(name, language):
    return re.findall(rf"```{language}\n(.*?)```", manual(name), re.DOTALL)


def test_examples_run_as_a_script_with_no_main_guard_and_no_qt(tmp_path):
    script = "\n".join([*examples("python-api", "python"), "import sys; assert 'PySide6' not in sys.modules"])
    (tmp_path / "script.py").write_text(script, encoding="utf-8")
    done = run_python("import runpy; runpy.run_path('script.py', run_name='__main__')", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    lines = done.stdout.splitlines()
    assert lines[:3] == ["strut -40000", "tie 50000", "{'strut': 400, 'tie': 250}"]
    assert lines[3].startswith("stopped") and lines[4:] == ["('high', 'tip')"]


def test_every_public_name_exists_and_is_documented():
    assert {*api.__all__, "__version__"} == set(trussopt.__all__) == set(dir(trussopt))
    assert [name for name in trussopt.__all__ if f"`{name}" not in manual("python-api")] == []
    assert [name for name in trussopt.Options.model_fields if f"`{name}`" not in manual("python-api")] == []
    assert not hasattr(trussopt, "load_any")


def test_the_format_s_page_has_every_key_and_a_sound_example():
    schema, page = json_schema(), manual("model-format")
    keys = {key for record in (schema, *schema["$defs"].values()) for key in record["properties"]}
    assert [key for key in keys if not re.search(rf'`"?{re.escape(key)}[`"]', page)] == []
    analysis = trussopt.analyze(trussopt.build(json.loads(examples("model-format", "json")[0])))
    assert analysis.feasible and analysis.forces[0] == pytest.approx([-40_000, 50_000])


def test_build_takes_arrays_and_records_and_checks_them():
    model = trussopt.load(model_path("equal-bounds"))
    arrays = {name: np.array(point) for name, point in model.nodes.items()}
    assert trussopt.build(model, nodes=arrays, members=model.members) == model
    assert trussopt.build(model_data("equal-bounds")) == model
    with pytest.raises(ValueError, match='Did you mean "supports"'):
        trussopt.build(model, suports={})


def test_wrong_arguments_say_what_is_wanted(tmp_path):
    model = trussopt.load(model_path("equal-bounds"))
    for call in (trussopt.analyze, trussopt.optimize, lambda item: trussopt.save(item, tmp_path / "a.json")):
        with pytest.raises(TypeError, match="Expected a Model, not str"):
            call("roof.truss.json")
    with pytest.raises(trussopt.InputError, match='Did you mean "seed"'):
        trussopt.optimize(model, sead=3)


def test_a_run_resumes_only_as_it_was():
    model = trussopt.load(model_path("10-bar-front"))
    stopped = trussopt.optimize(model, seed=3, workers=1, cancel=lambda: True)
    assert stopped.status == "stopped"
    for words, arguments in (
        ("keeps its seed, which was 3", {"resume": stopped, "seed": 4}),
        ("another model", {"resume": stopped, "model": trussopt.build(model, name="changed")}),
        ("no checkpoint", {"resume": stopped.replace(state=None)}),
        ("no checkpoint that version", {"resume": stopped.replace(state=stopped.state | {"version": "0.0.1"})}),
    ):
        with pytest.raises(trussopt.InputError, match=words):
            trussopt.optimize(**arguments)
