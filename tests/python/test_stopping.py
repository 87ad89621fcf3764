"""Ctrl-C, other ways to stop, and the progress that is shown meanwhile."""

import io
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import meron

ENDLESS = {"size": (4, 2), "beta": 1, "mu": 1, "warmup": 20, "chains": 1, "sweeps": 10**12}


def once_measuring(action):
    """For `progress`: acts when the run has come some way."""
    done = []

    def progress(now):
        if now.fraction * ENDLESS["sweeps"] > 200 and not done:
            done.append(action())

    return progress


def send(number):
    """From another thread, which can run only because the GIL is free."""
    return lambda: threading.Thread(target=os.kill, args=(os.getpid(), number)).start()


def test_ctrl_c_saves_and_keeps_the_result(driver):
    handlers = {number: signal.getsignal(number) for number in signal.valid_signals()}
    with pytest.raises(KeyboardInterrupt) as caught:
        meron.run("hubbard", **ENDLESS, checkpoint="run", output="a.json",
                  progress=once_measuring(send(signal.SIGINT)))
    [point] = caught.value.result
    assert not point.complete and "unfinished" in " ".join(point.warnings)
    assert meron.load("a.json")[0] == point
    assert handlers == {number: signal.getsignal(number) for number in handlers}

    sweeps = point.parameters["sweeps"]
    [saved] = meron.run("hubbard", **ENDLESS | {"sweeps": 1}, checkpoint="run")
    assert saved.parameters["sweeps"] == sweeps and saved["energy"].mean == point["energy"].mean
    driver.assert_gives(
        f"hubbard --size 4x2 --beta 1 --mu 1 --warmup 20 --chains 1 --sweeps {sweeps + 50}",
        meron.run("hubbard", **ENDLESS | {"sweeps": sweeps + 50}, checkpoint="run"))


def test_the_exception_of_any_signal_handler_stops_the_run():
    before = signal.signal(signal.SIGUSR1, lambda *_: sys.exit(3))
    try:
        with pytest.raises(SystemExit) as caught:
            meron.run("hubbard", **ENDLESS, progress=once_measuring(send(signal.SIGUSR1)))
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert caught.value.code == 3 and caught.value.result[0]["energy"].error > 0


def test_should_stop_ends_a_run_on_another_thread():
    stop, results = threading.Event(), []
    thread = threading.Thread(target=lambda: results.extend(meron.run(
        "hubbard", **ENDLESS, should_stop=stop.is_set, progress=once_measuring(stop.set))))
    thread.start()
    thread.join()
    assert not results[0].complete and results[0]["energy"].error > 0


def test_an_exact_scan_keeps_the_points_so_far():
    def progress(now):
        if now.points_done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        meron.run("spinless", size=8, beta=range(1, 2001), method="exact", progress=progress)
    first, *_, last = caught.value.result
    assert first == meron.run("spinless", size=8, beta=1, method="exact")[0]
    assert not last.complete and last.parameters["beta"] == 2000 and len(last) == 0


def test_a_file_that_fails_at_the_end_loses_nothing():
    Path("folder").mkdir()
    stop = threading.Event()
    with pytest.raises(OSError, match="folder/a.json cannot be written") as caught:
        meron.run("hubbard", **ENDLESS, output="folder/a.json", should_stop=stop.is_set,
                  progress=once_measuring(lambda: (Path("folder").rmdir(), stop.set())))
    assert caught.value.result[0]["energy"].error > 0


def test_python_may_exit_while_a_daemon_thread_runs():
    script = f"""if True:
        import threading, meron
        started = threading.Event()
        keywords = dict({ENDLESS}, progress=lambda _: started.set())
        threading.Thread(target=meron.run, args=["hubbard"], kwargs=keywords, daemon=True).start()
        started.wait()"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, b"")


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


def shown_on(stream, monkeypatch, **keywords):
    monkeypatch.setattr(sys, "stderr", stream)
    meron.run("hubbard", **ENDLESS | {"sweeps": 50, "mu": [0, 1]}, **keywords)
    return stream.getvalue()


def test_a_terminal_gets_a_bar_that_is_erased(monkeypatch):
    text = shown_on(Terminal(), monkeypatch)
    assert text.startswith("\r[") and "/2 points" in text and text.endswith("\r\x1b[K")
    assert shown_on(Terminal(), monkeypatch, progress=False) == ""


def test_a_notebook_gets_a_bar_that_is_overwritten(monkeypatch):
    _, *bars, blank, end = shown_on(Notebook(), monkeypatch).split("\r")
    assert "/2 points" in bars[0] and "\x1b" not in "".join(bars)
    assert blank == " " * max(map(len, bars)) and end == ""


def test_a_function_gets_the_numbers():
    reports = []
    meron.run("hubbard", **ENDLESS | {"sweeps": 50, "mu": [0, 1]}, progress=reports.append)
    last = reports[-1]
    assert (last.fraction, last.points_done, last.points, last.last) == (1, 2, 2, True)


FORKING_RUN = """
import os, sys, meron
def fork(progress):
    if progress.fraction == 0 and not progress.last or not os.path.exists("run/index"):
        return
    if os.fork() == 0:
        sys.stdin.read()
        os._exit(0)
    print(flush=True)
    os._exit(0) if sys.argv[1] == "killed" else sys.exit()
meron.run("heisenberg", size=4, beta=1, max_time=600, threads=1, checkpoint="run", progress=fork)
"""


@pytest.mark.parametrize("end", ["stopped", "killed"])
def test_a_forked_child_does_not_keep_the_checkpoint_locked(end):
    with subprocess.Popen([sys.executable, "-c", FORKING_RUN, end], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"\n" and parent.wait(60) == 0
        assert meron.run("heisenberg", size=4, beta=1, sweeps=10, checkpoint="run")[0].complete
