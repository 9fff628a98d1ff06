"""Create or refresh the checkout's virtual environment. Usage: environment.py EXTRA"""

import contextlib
import hashlib
import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"


def fingerprint() -> str:
    """Changes when the dependencies change or the checkout moves."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in ("pyproject.toml", "constraints.txt"):
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def requirements(extra: str) -> Iterator[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    yield from project["dependencies"]
    for requirement in project["optional-dependencies"][extra]:
        if requirement.startswith("commgames["):
            for other in requirement.removeprefix("commgames[").removesuffix("]").split(","):
                yield from requirements(other)
        else:
            yield requirement


def pip() -> list[str]:
    """Creates the environment if need be. Borrowing this Python's pip is the quicker way."""
    own = [str(PYTHON), "-m", "pip"]
    borrowed = [sys.executable, "-m", "pip", "--python", str(PYTHON)]
    if PYTHON.exists() and (VENV / "bin" / "pip").exists():
        return own
    venv.create(VENV, clear=True, symlinks=True)
    if subprocess.run([*borrowed, "--version"], capture_output=True).returncode == 0:
        return borrowed
    venv.create(VENV, symlinks=True, with_pip=True)
    return own


def say(text: str) -> None:
    with contextlib.suppress(OSError):  # stderr may be closed or full
        os.write(2, f"{text}\n".encode(errors="backslashreplace"))


def refresh(extra: str) -> None:
    stamp = VENV / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint():
        return
    say(f"Installing commgames[{extra}] into .venv ...")
    install = [*pip(), "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    libraries = ["--constraint", "constraints.txt", "pip", *dict.fromkeys(requirements(extra))]
    with tempfile.TemporaryFile("w+") as log:
        steps = [  # they install different things, so they can run side by side
            subprocess.Popen([*install, *what], cwd=ROOT, stdout=log, stderr=log)
            for what in (libraries, ["--no-deps", "--editable", "."])
        ]
        if sum(step.wait() != 0 for step in steps):
            log.seek(0)
            raise OSError(f"pip could not install commgames[{extra}]:\n{log.read().rstrip()}")
    stamp.write_text(fingerprint())


if __name__ == "__main__":
    try:
        refresh(sys.argv[1])
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        say(f"error: cannot set up {VENV}: {error}")
        sys.exit(2)  # since 1 is a verdict
