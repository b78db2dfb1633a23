"""Keeping the sizes on offer in step with the limits that they have to meet."""

from trussopt_gui.model.defaults import FAMILIES, area_bounds
from trussopt_gui.model.edits.variables import drawn_as_sections, set_area_range
from trussopt_gui.model.schema import AreaVariable, Model


def follow_default_bounds(model: Model, before: Model) -> Model:
    """Variables that had the default bounds `before` an edit get the default bounds of the model as it is now."""
    if not any(variable.max for variable in model.area_variables.values()):
        return model
    old, (low, high) = area_bounds(before), area_bounds(model)
    variables = {
        name: variable.replace(min=low, max=high) if (variable.min, variable.max) == old else variable
        for name, variable in model.area_variables.items()
    }
    return model.replace(area_variables=variables)


def widen_areas(model: Model) -> Model:
    """Raise each greatest area to the default one, within which some design meets the limits."""
    _, high = area_bounds(model)
    variables = {
        name: variable.replace(max=high) if variable.max and variable.max < high else variable
        for name, variable in model.area_variables.items()
    }
    return model.replace(area_variables=variables)


def use_sections(model: Model) -> Model:
    """Members under a code check get that code's usual sections in place of bare areas, as do their variables."""
    for limit in model.limits.code:
        members, family = dict.fromkeys(limit.members or model.members), FAMILIES[limit.rule]
        for name, variable in model.area_variables.items():
            if variable.catalogue is None and any(member in members for member in variable.members):
                model = set_area_range(model, name, catalogue=family)
        model = drawn_as_sections(model, [AreaVariable(members=tuple(members), catalogue=family)])
    return model
