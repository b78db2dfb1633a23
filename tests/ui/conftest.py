import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Settings, autosaves and checkpoints go to a folder of the test's own."""
    folder = tmp_path / "home"
    monkeypatch.setenv("TRUSSOPT_HOME", str(folder))
    return folder


@pytest.fixture
def document(qapp):
    """A document with an empty model, for testing one widget alone."""
    from trussopt_gui.model.defaults import new_model
    from trussopt_gui.ui.document import Document

    return Document(new_model())


@pytest.fixture
def window(qapp, qtbot, home):
    """The real window at 1280×720, on a new, empty model."""
    from tests.ui.window_driver import dispose
    from trussopt_gui.ui.theme import apply_theme
    from trussopt_gui.ui.window import MainWindow

    apply_theme(qapp, "light")
    made = MainWindow()
    made.resize(1280, 720)
    made.show()
    made.activateWindow()
    qtbot.waitActive(made)
    made.files.new()
    yield made
    dispose(made)


@pytest.fixture
def user(window):
    """Works `window` with the mouse and the keyboard."""
    from tests.ui.window_driver import User

    return User(window)
