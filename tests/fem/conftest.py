import pytest

from fem import frontal, truss


@pytest.fixture(params=["by size", "frontal"])
def factorisation(request, monkeypatch):
    """Runs a test again with the solver of large trusses, cut into many fronts."""
    if request.param == "frontal":
        monkeypatch.setattr(truss, "FRONTAL_FROM", 0)
        monkeypatch.setattr(frontal, "LEAF", 5)
