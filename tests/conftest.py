import gc
import os
import shutil
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit
from uuid import uuid4

import pytest
from hypothesis import HealthCheck, settings

from simulators.servers.broker import embedded_broker
from simulators.servers.outlets import CABLE, open_outlet
from tests.browser import chromium
from tests.office import two_rigs
from tests.secure_broker import SecureSite
from tests.support import FIELD_DATA, WINDOWS, Mosquitto

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "posix(what): needs what Windows lacks, and is skipped only there")


def pytest_collection_modifyitems(items):
    for item in items:
        if WINDOWS and (needs := item.get_closest_marker("posix")):
            item.add_marker(pytest.mark.skip(f"needs {needs.args[0]}"))


def pytest_collection_finish():
    """Each full collection of garbage would otherwise walk every module and test."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _own_cache(tmp_path_factory, monkeypatch):
    # mktemp would list every earlier test's folder to find the next number.
    monkeypatch.setenv("PILEWATCH_CACHE", str(tmp_path_factory.getbasetemp() / f"cache-{uuid4()}"))


def _missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture
def field_data():
    if not FIELD_DATA.is_dir():
        _missing("real instruments' files are not in ../shared/field-data")
    return FIELD_DATA


@pytest.fixture
def mosquitto(tmp_path):
    """Not yet started."""
    if WINDOWS:
        pytest.skip("needs Mosquitto, as it runs on POSIX")
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin:/usr/local/sbin")
    if not program:
        _missing("Mosquitto is not installed")
    broker = Mosquitto(program, tmp_path)
    yield broker
    broker.stop()


@pytest.fixture(scope="session")
def _two_rigs(tmp_path_factory):
    return two_rigs(tmp_path_factory.mktemp("two-rigs"))


@pytest.fixture
def job_folder(_two_rigs, tmp_path):
    """A copy of `two_rigs`."""
    return shutil.copytree(_two_rigs, tmp_path / "quay")


@pytest.fixture
def browser(tmp_path):
    if WINDOWS:
        pytest.skip("needs Chromium, as it runs on POSIX")
    programs = [shutil.which(name) for name in ("chromium", "chromedriver")]
    if not all(programs):
        _missing("Chromium and its driver are not installed")
    with chromium(*programs, tmp_path / "profile") as opened:
        yield opened


@pytest.fixture
def broker(request):
    """Mosquitto, or on Windows the demo's broker. A test that needs more of it than that is marked posix."""
    if WINDOWS:
        with embedded_broker() as url:
            yield SimpleNamespace(url=url, port=urlsplit(url).port)
    else:
        yield request.getfixturevalue("mosquitto").start()


@pytest.fixture
def cable():
    """A device's end of a pty, or of a loopback socket where there are no ptys."""
    with closing(open_outlet(CABLE)) as outlet:
        yield outlet


@pytest.fixture
def session(tmp_path):
    return tmp_path / ("day #1%3F.pilewatch" if WINDOWS else "day #1?.pilewatch")


@pytest.fixture
def site(mosquitto, tmp_path):
    return SecureSite(mosquitto, tmp_path)
