import gc
import threading

import pytest

pytest.importorskip(
    "PySide6.QtWidgets", reason="Qt's system libraries are missing", exc_type=ImportError
)

from qcapp.gui.application import prepare
from tests.gui.driver import Driver


@pytest.fixture(scope="session")
def application(qapp):
    prepare(qapp)
    return qapp


@pytest.fixture
def start(application, qtbot, tmp_path, monkeypatch):
    """Starts the program, as often as a test likes. No thread may outlive the test."""
    monkeypatch.setenv("QCAPP_HOME", str(tmp_path / "home"))
    drivers = []

    def start():
        drivers.append(Driver())
        return drivers[-1]

    yield start
    for driver in drivers:
        driver.discard()
    gc.collect()
    assert not [thread for thread in threading.enumerate() if thread.name == "qcapp task"]


@pytest.fixture
def user(start):
    return start()
