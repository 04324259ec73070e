import os

import pytest

from tools.stand_rig import Daemon, chromium, find_chromium


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    """A stand with no MIDI system, shared by a module's tests. It must end without a complaint."""
    folder = tmp_path_factory.mktemp("stand")
    environment = os.environ | {
        **dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "APPDATA"), str(folder)),
        "JACK_DEFAULT_SERVER": f"absent{os.getpid()}",
        "JACK_NO_START_SERVER": "1",
    }
    with Daemon(folder, "--api", "jack", "--sound", "off", environment=environment) as running:
        yield running
        assert running.stop() == ""
        assert running.process.returncode == 0


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        pytest.skip("needs a browser; on Debian, install chromium")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A laptop's window. No script may fail, and nothing may be asked of any other host."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on(
        "request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(sent)
    )
    yield page
    context.close()
    assert faults == []
