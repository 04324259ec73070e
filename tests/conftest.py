"""What every test gets: folders of its own, and on request a private JACK server or a fake MIDI system."""

import os
import shutil
import signal
import sys
from contextlib import ExitStack, closing

import pytest

pytest.register_assert_rewrite("tests.support")

# Our matrices are small, and idle BLAS threads would compete with the tests beside this one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Many tests start the program, which would otherwise be compiled again every time.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# A shell's background job ignores Ctrl-C, and so would the programs that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

FOLDER_VARIABLES = {
    "HOME": "",
    "USERPROFILE": "",
    "XDG_CONFIG_HOME": ".config",
    "XDG_CACHE_HOME": ".cache",
    "XDG_DATA_HOME": ".local/share",
    "APPDATA": "AppData/Roaming",
    "LOCALAPPDATA": "AppData/Local",
}


def pytest_addoption(parser):
    systems = ("jack", "winmm", "coremidi", "alsa")
    parser.addoption("--midi-system", choices=systems, help="for the live tests that run on only one")


def pytest_collection_modifyitems(items):
    """The stand's tests play in real time. Begun first, they run beside the others and not after them."""
    items.sort(key=lambda item: item.path.parent.name != "stand")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test sees the developer's settings, takes, instruments, JACK server or loudspeakers."""
    folder = tmp_path_factory.mktemp("home")
    for variable, place in FOLDER_VARIABLES.items():
        monkeypatch.setenv(variable, str(folder / place))
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"absent{os.getpid()}")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    monkeypatch.setenv("ACCOMPANIST_MIDI", "jack")
    monkeypatch.setenv("ACCOMPANIST_AUDIO", "null")
    monkeypatch.setenv("ACCOMPANIST_SOUNDFONT", "builtin")
    return folder


@pytest.fixture
def midi_library():
    from accompanist.errors import UserError
    from accompanist.live.devices import binding

    try:
        binding.load()
    except UserError as error:
        pytest.skip(str(error))


@pytest.fixture
def jack(request, home, midi_library, monkeypatch):
    """Its period is a parameter. A busy machine loses fewer long periods, and so less sound."""
    if sys.platform != "linux" or shutil.which("jackd") is None:
        pytest.skip("needs Linux and jackd for real MIDI ports; on Debian or Ubuntu, install jackd2")
    from tools.jack_rig import JackServer

    server = JackServer(f"test{os.getpid()}", getattr(request, "param", 128))
    for variable, value in server.environment.items():
        monkeypatch.setenv(variable, value)
    try:
        server.wait_until_ready()
        yield server
    finally:
        server.close()


@pytest.fixture
def fake_midi(home, tmp_path_factory, monkeypatch):
    """Call it once, with "winmm", "coremidi" or "alsa"."""
    from tests.support.fake_midi.rig import FakeMidi

    with ExitStack() as stack:
        yield lambda api, **options: stack.enter_context(
            closing(FakeMidi(api, tmp_path_factory.mktemp("binding"), monkeypatch, **options))
        )


@pytest.fixture
def keyboard(jack):
    from tools.jack_rig import Keyboard

    instrument = Keyboard()
    yield instrument
    instrument.unplug()


@pytest.fixture
def synth(jack):
    from tools.jack_rig import Synth

    instrument = Synth()
    yield instrument
    instrument.unplug()


def _forbid_skip(report):
    """CI installs everything, so a skip there is a test that has silently stopped running."""
    if os.environ.get("CI", "").lower() in ("true", "1") and report.skipped:
        reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else report.longrepr
        report.outcome = "failed"
        report.longrepr = f"a skip is a failure in CI. {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    return report if hasattr(report, "wasxfail") else _forbid_skip(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _forbid_skip((yield))
