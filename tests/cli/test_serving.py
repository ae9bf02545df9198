"""`casc app` and `casc lab` as processes. Only loopback addresses are ever contacted."""

import http.client
import json
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import urlsplit

import psutil
import pytest

from casc_widgets.cli import progress, serving
from casc_widgets.cli.lab import copy_notebooks
from casc_widgets.datasets.bundled import shipped_folder
from tests.browser import harness

pytestmark = pytest.mark.slow

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="It sends POSIX signals.")


def fetch(server, path, *, token=True, method="GET"):
    address = urlsplit(server.url)
    connection = http.client.HTTPConnection("127.0.0.1", address.port, timeout=60)
    try:
        connection.request(method, f"{path}?{address.query}" if token else path)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


def start_lab_kernel(server):
    status, reply = fetch(server, "/api/kernels", method="POST")
    assert status == 201
    kernel = server.kernel(json.loads(reply)["id"])
    for _ in range(600):  # A kernel that is interrupted while it starts prints a traceback.
        if kernel.net_connections() and kernel.cpu_percent(0.3) < 1:
            return
        time.sleep(0.1)


def listening(server):
    connections = psutil.Process(server.process.pid).net_connections()
    return {connection.laddr.ip for connection in connections if connection.status == psutil.CONN_LISTEN}


def kernels_of(server):
    family = psutil.Process(server.process.pid).children(recursive=True)
    return [child for child in family if child.name().startswith("casc-") or "-f" in child.cmdline()]


def stopped_cleanly(server, how):
    kernels = psutil.Process(server.process.pid).children(recursive=True)
    assert kernels
    log = server.stop(how)
    _, alive = psutil.wait_procs(kernels, timeout=15)
    assert not [kernel for kernel in alive if kernel.status() != psutil.STATUS_ZOMBIE]
    assert server.process.returncode == 0 and "Traceback" not in log
    return log


@posix_only
def test_the_app_is_private_by_default_and_ctrl_c_leaves_nothing(tmp_path):
    with harness.Server(*harness.CASC, "app", "--no-browser", env={"TMPDIR": str(tmp_path)}) as server:
        assert server.url.startswith("http://127.0.0.1:") and listening(server) == {"127.0.0.1"}
        for path in ("/", f"/{serving.CONTENTS}"):
            assert fetch(server, path, token=False)[0] == 302
        assert not kernels_of(server)
        assert fetch(server, "/no-such-lesson.ipynb")[0] == 404
        status, page = fetch(server, f"/{serving.CONTENTS}")
        assert status == 200 and "Why teams matter" in page
        assert list(tmp_path.iterdir())
        assert "Warning" not in stopped_cleanly(server, signal.SIGINT)
    assert not list(tmp_path.iterdir())


@posix_only
def test_serving_other_computers_keeps_the_token_and_sigterm_leaves_nothing(tmp_path):
    env = {"JUPYTER_TOKEN": "", "TMPDIR": str(tmp_path), "CASC_FORK": "0"}  # as on macOS and Windows
    with harness.Server(*harness.CASC, "app", "--no-browser", "--host", "0.0.0.0", env=env) as server:
        assert listening(server) == {"0.0.0.0"}
        assert len(urlsplit(server.url).query.removeprefix("token=")) >= 32
        assert fetch(server, "/", token=False)[0] == 302
        assert fetch(server, f"/{serving.CONTENTS}")[0] == 200
        assert "other computers can connect" in stopped_cleanly(server, signal.SIGTERM)
    assert not list(tmp_path.iterdir())


@posix_only
def test_an_abandoned_kernel_is_ended_and_the_next_page_gets_a_new_one(tmp_path):
    hurry = "v.ABANDONED_SECONDS = 3; v.CHECK_SECONDS = 1"
    with harness.folder_server(tmp_path, hurry) as server:
        abandoned = server.kernel_of(fetch(server, "/")[1])  # no browser ever connects to it
        abandoned.wait(60)
        kernel = server.kernel_of(fetch(server, "/")[1])
        assert kernels_of(server) == [kernel] != [abandoned]
        assert kernel.cwd() == str(tmp_path)  # wherever the server was started


@posix_only
def test_lab_is_private_and_ctrl_c_leaves_nothing(tmp_path):
    with harness.lab_server(tmp_path) as server:
        assert listening(server) == {"127.0.0.1"}
        assert fetch(server, "/api/contents", token=False)[0] == 403
        assert serving.CONTENTS in fetch(server, "/api/contents")[1]
        start_lab_kernel(server)
        stopped_cleanly(server, signal.SIGINT)


def server_with_a_kernel(command, folder, ignoring=()):
    if command == "lab":
        server = harness.lab_server(folder, ignoring)
        start_lab_kernel(server)
    else:
        server = harness.Server(*harness.CASC, "app", "--no-browser", ignoring=ignoring)
        assert fetch(server, f"/{serving.CONTENTS}")[0] == 200
    return server


@posix_only
@pytest.mark.parametrize("command", ["app", "lab"])
def test_a_hang_up_ends_the_server_and_its_kernels(command, tmp_path):
    with server_with_a_kernel(command, tmp_path) as server:
        stopped_cleanly(server, signal.SIGHUP)


@posix_only
@pytest.mark.parametrize("command", ["app", "lab"])
def test_a_signal_that_was_ignored_at_the_start_stays_ignored(command, tmp_path):
    ignored = (signal.SIGHUP, signal.SIGTERM)  # nohup ignores the first; Jupyter would take the second
    with server_with_a_kernel(command, tmp_path, ignored) as server:
        for number in ignored:
            server.process.send_signal(number)
        with pytest.raises(subprocess.TimeoutExpired):
            server.process.wait(2)
        assert fetch(server, "/", token=False)[0] == 302
        stopped_cleanly(server, signal.SIGINT)


@pytest.mark.parametrize("command", ["app", "lab"])
def test_a_busy_port_is_refused(run_casc, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = run_casc(command, "--port", port)
    assert outcome == (2, "", f"Error: Port {port} is in use. Choose another, or leave out --port.\n")
    assert not list(tmp_path.iterdir())


def test_a_bad_scenario_is_refused_before_serving(run_casc):
    outcome = run_casc("app", "weding")
    assert outcome[:2] == (2, "") and "weding" in outcome.err


def test_an_empty_host_does_not_mean_every_network(run_casc):
    outcome = run_casc("app", "--host", "")
    assert outcome.code == 2 and "--host needs an address" in outcome.err


@pytest.mark.parametrize("compiled", [False, True])
def test_compiling_is_announced_only_when_it_happens(monkeypatch, capsys, compiled):
    said_first = []
    monkeypatch.setattr("casc_widgets.solvers.warmup.is_compiled", lambda: compiled)
    monkeypatch.setattr(
        "casc_widgets.solvers.warmup.warm_up", lambda: said_first.append(capsys.readouterr().err)
    )
    progress.compile_solvers()
    assert ["Compiling" in text for text in said_first] == ([] if compiled else [True])


def test_notebooks_are_copied_but_never_over_an_edit(tmp_path):
    folder = tmp_path / "my class" / "notes"
    count = len(list(shipped_folder("notebooks").glob("*.ipynb")))
    assert copy_notebooks(folder) == (count, 0)
    (folder / "03-the-game.ipynb").write_text("my notes")
    (folder / "05-faster.ipynb").unlink()
    assert copy_notebooks(folder) == (1, count - 1)
    assert (folder / "03-the-game.ipynb").read_text() == "my notes"
    assert (folder / "05-faster.ipynb").read_bytes() == (
        shipped_folder("notebooks") / "05-faster.ipynb"
    ).read_bytes()


def test_a_file_is_not_a_folder_for_notebooks(run_casc, tmp_path):
    (tmp_path / "notes").write_text("mine")
    outcome = run_casc("lab", tmp_path / "notes")
    assert outcome.code == 2 and "is a file" in outcome.err
