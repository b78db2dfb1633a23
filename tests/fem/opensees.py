"""OpenSees is not built for every platform."""

import importlib
import importlib.util

import pytest


def needs_opensees(module):
    """Import a module that uses OpenSees. Skip where it isn't installed, but fail where it is and won't load."""
    if importlib.util.find_spec("openseespy") is None:
        pytest.skip("OpenSeesPy is not installed", allow_module_level=True)
    return importlib.import_module(module)
