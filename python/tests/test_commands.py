"""The commands that the package installs."""

import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from programs import DATA, ROOT

SCRIPTS = Path(sysconfig.get_path("scripts"))


def run(name: str, *words: str | Path, text: str = "") -> subprocess.CompletedProcess[str]:
    line = [SCRIPTS / name, *words]
    return subprocess.run(line, input=text, capture_output=True, text=True, timeout=60, check=False)


def test_all_three_are_there() -> None:
    theory = run("psgrnd", "-o", "-", text="{ a; b }.").stdout
    assert "Models       : 4" in run("solve", "-C", text=theory).stdout
    assert "X = robin" in run("query", DATA / "birds/birds.pl").stdout
    assert run("solve", "--no-such-flag").returncode == 2
    assert run("solve", text="a(").returncode == 65


def test_a_plugin_prunes() -> None:
    done = run("solve", "-C", "--plugin", ROOT / "examples/at_most.py", text="{ pick(1..5) }.")
    assert "Models       : 16" in done.stdout


@pytest.mark.parametrize("interpreter", ["", sys.executable])
def test_a_plugin_runs_in_process_unless_an_interpreter_is_named(
    tmp_path: Path, interpreter: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("CARDINAL_PYTHON", interpreter)
    script, log = tmp_path / "pid.py", tmp_path / "log"
    script.write_text(
        f"import os, wasp\nlog = open({str(log)!r}, 'w')\n"
        "def onAnswerSet(*_):\n    print(os.getppid())\n    log.write(str(wasp.coherent()))\n"
    )
    done = run("solve", "-V0", "--plugin", script, text="a.")
    assert (done.returncode, done.stdout, log.read_text()) == (0, "a\nSATISFIABLE\n", "1")
    assert (int(done.stderr) == os.getpid()) == (not interpreter)


@pytest.mark.parametrize(
    ("source", "place"),
    [("def onStartingSolver():\n    1 // 0\n", "onStartingSolver"), ("\n1 // 0\n", "loading")],
)
def test_a_failing_plugin_shows_its_traceback(tmp_path: Path, source: str, place: str) -> None:
    (tmp_path / "bad.py").write_text(source)
    done = run("solve", "--plugin", tmp_path / "bad.py", text="{ a }.")
    assert done.returncode == 65
    assert all(part in done.stderr for part in [place, 'bad.py", line 2', "ZeroDivisionError"])
    assert "cardinal_asp" not in done.stderr


def test_ctrl_c_ends_a_plugin_that_hangs(tmp_path: Path) -> None:
    script, program = tmp_path / "hang.py", tmp_path / "a.lp"
    script.write_text("def onStartingSolver():\n    print('started')\n    while True: pass\n")
    program.write_text("{ a }.")
    line: list[str | Path] = [SCRIPTS / "solve", program, f"--plugin={script}", "--time-limit=60"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        assert process.stderr.readline() == "started\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 1
        assert "Traceback" not in process.stderr.read()
