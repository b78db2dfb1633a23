"""What version 1 promised. Later releases add to these files and uses, and never change them."""

import json
import shutil
from pathlib import Path

import pytest

import trussopt_gui as trussopt
from trussopt_gui.cli import main

MODEL = Path(__file__).with_name("every-key.truss.json")
RESULT = Path(__file__).with_name("bracket.result.json")

ATTRIBUTES = {
    "Result": "designs model options status evaluations seconds warnings",
    "Design": "variables objectives max_utilization",
    "Options": "seed strategy scalarization effort weights evaluations polish time_limit workers scheduler",
    "Progress": "fraction stage seconds_left result",
    "Analysis": "mass objectives max_utilization feasible warnings cases nodes members to_dict "
    "displacements reactions forces stresses lengths areas utilization",
}


def test_model_means_what_it_meant():
    """By hand: the bracket is a 3-4-5 triangle with 30 kN at its tip, and the tripod's two legs share 80 kN."""
    analysis = trussopt.analyze(trussopt.load(MODEL))
    assert analysis.cases == ("dead", "own", "ULS", "SLS", "both")
    forces = dict(zip(analysis.members, analysis.forces[0], strict=True))
    assert forces == pytest.approx({"E": -50_000, "W": -50_000, "N": 0, "boom": -40_000, "stay": 50_000}, abs=1e-6)
    assert analysis.reactions[1, :, 2].sum() == pytest.approx(9.80665 * analysis.mass)
    assert analysis.objectives == pytest.approx(
        [719.61223, 2.3731878, 155374.59, 151.8187, 1079.4183, 1439.2245, 4.0], rel=1e-6
    )
    assert analysis.utilization == pytest.approx([0.2892137, 0.2892137, 0.7272727, 0.2891785, 0.646037], rel=1e-5)


def test_result_opens_and_saves_again(tmp_path):
    result = trussopt.load(RESULT)
    stored = json.loads(RESULT.read_bytes())["designs"]
    assert [design.variables for design in result.designs] == [design["variables"] for design in stored]
    assert trussopt.analyze(trussopt.design_model(result, 0)).mass == pytest.approx(stored[0]["objectives"][0])
    trussopt.save(result, tmp_path / "again.json")
    assert trussopt.load(tmp_path / "again.json") == result


def test_uses_of_the_api():
    model, added = trussopt.with_defaults(trussopt.build(trussopt.load(RESULT).model, objectives=[]))
    seen = []
    options = {"seed": 2, "strategy": "all-in-one", "scalarization": "sum", "weights": 2, "evaluations": 200}
    result = trussopt.optimize(model, progress=seen.append, cancel=lambda: False, polish=False, workers=1, **options)
    assert added and result.status == "finished"
    for value in (result, result.designs[0], result.options, seen[0], trussopt.analyze(model)):
        kind = next(name for name in ATTRIBUTES if isinstance(value, getattr(trussopt, name)))
        assert [name for name in ATTRIBUTES[kind].split() if not hasattr(value, name)] == []
    for error in (trussopt.InputError, trussopt.MechanismError, trussopt.InfeasibleError, trussopt.SaveError):
        assert issubclass(error, trussopt.TrussError)


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("analyze model.json --json", "mass objectives max_utilization feasible utilization load_cases warnings"),
        ("analyze model.json --json --check E --cut-list", "checks cut_list"),
        (
            "optimize model.json --json --seed 3 --strategy paper --scalarization sum --weights 2 --evaluations 400 "
            "--no-polish --workers 1 --effort quick --time-limit 600 --checkpoint-every 9 --defaults -o new.json",
            "designs evaluations seconds seed status warnings",
        ),
        ("optimize --resume result.json --json", "designs evaluations seconds seed"),
    ],
    ids=lambda value: value[:12],
)
def test_uses_of_the_command(command, keys, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MODEL, "model.json")
    shutil.copy(RESULT, "result.json")
    assert main(command.split()) == 0
    assert set(keys.split()) <= set(json.loads(capsys.readouterr().out))
