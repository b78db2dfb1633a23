import numpy as np
import pytest

from tests.model.trusses import triangle
from trussopt_gui.model import edits, schema
from trussopt_gui.model.edits.conversion import QUANTITIES
from trussopt_gui.model.schema import BucklingLimit, CodeLimit, CustomSection, Objective, Units
from trussopt_gui.model.units import in_si
from trussopt_gui.model.variables import with_values
from trussopt_gui.study.analysis import analyze


def test_every_number_in_the_schema_has_a_quantity():
    for record in schema.Record.__subclasses__():
        if record.__module__ == schema.__name__:
            numbers = {name for name, field in record.model_fields.items() if "float" in str(field.annotation)}
            assert numbers == set(QUANTITIES.get(record, ())), record


@pytest.mark.parametrize("names", [("m", "kN", "t"), ("in", "kip", "lb"), ("ft", "lbf", "lb"), ("cm", "MN", "kg")])
def test_converting_units_changes_no_physical_result(names):
    tube = CustomSection(area=1206, radius=34, shape="CHS", height=100, thickness=4, effective_area=1100)
    model = edits.set_section(triangle().replace(section_tables={"Own": {"T": tube}}), ["M2"], "Own T")
    model = edits.set_self_weight(edits.set_section(model, ["M3"], "AISC HSS4X4X1/4"), None, "-y")
    model = edits.add_limit(model, CodeLimit(members=("M2", "M3"), rule="en1993", braced_length=7000))
    model = edits.add_limit(model, BucklingLimit(rule="euler", k=40))
    for kind in ("cost", "carbon", "compliance"):
        model = edits.add_objective(model, Objective(kind=kind))
    units = Units(length=names[0], force=names[1], mass=names[2])
    other = edits.convert_units(model, units)
    before, after = (analyze(with_values(m, {"rise": m.shape_variables["rise"].max})) for m in (model, other))
    np.testing.assert_allclose(after.member_utilization, before.member_utilization, rtol=1e-9)
    np.testing.assert_allclose(after.node_utilization, before.node_utilization, rtol=1e-9)
    for new, old, quantity in zip(
        after.objectives, before.objectives, ("length", "number", "mass", "energy"), strict=True
    ):
        assert new * in_si(units, quantity) == pytest.approx(old * in_si(model.units, quantity), rel=1e-9)
    assert edits.convert_units(other, model.units).area_variables["rafters"].max == pytest.approx(2000, rel=1e-13)
