"""Faults from public bug reports, which a default audit must find in the versions that had them.

Each version is installed into a folder of its own under `.venv`, and is kept for the next run.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
VERSIONS = ROOT / ".venv" / "library-versions" / sys.implementation.cache_tag

# Its package has C code that was generated for older Pythons, so Cython must generate it again.
NEEDS_CYTHON = "pybloomfiltermmap3==0.5.2"
BUILD_TOOLS = ("Cython==3.0.12", "setuptools==75.8.0")


def python(*words, **variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def search_path(*folders):
    return os.pathsep.join(map(str, folders))


def installed(requirement):
    """The folder that holds this one package. What it depends on comes from our environment."""
    folder = VERSIONS / requirement.replace("==", "-")
    if folder.exists():
        return folder
    VERSIONS.mkdir(parents=True, exist_ok=True)
    # The folder gets its name only when it is complete, so a failed install is tried again.
    with tempfile.TemporaryDirectory(dir=VERSIONS) as scratch:
        target, options, variables = Path(scratch, "package"), ["--no-deps"], {}
        if requirement == NEEDS_CYTHON:
            settings = Path(scratch, "build.cfg")
            settings.write_text("[build_ext]\nforce = 1\n")
            tools = search_path(*map(installed, BUILD_TOOLS))
            options.append("--no-build-isolation")
            variables = {"PYTHONPATH": tools, "DIST_EXTRA_CONFIG": settings}
        done = python(
            "-m", "pip", "install", *options, "--target", target, requirement, **variables
        )
        assert done.returncode == 0, f"{requirement} did not install:\n{done.stdout}{done.stderr}"
        if not folder.exists():  # another test may have installed it meanwhile
            target.rename(folder)
    return folder


@pytest.mark.parametrize(
    ("requirement", "name", "options", "verdict"),
    [
        ("bloom-filter==1.3", "bloom_filter:Filter", "", "claim-refuted"),
        ("bloom-filter==1.3.3", "bloom_filter:Filter", "", "consistent"),
        ("datasketches==5.2.0", "datasketches:Union", "", "faulty"),
        ("pybloomfiltermmap3==0.5.2", "pybloomfilter:AnyKeys", "", "faulty"),
        ("pybloomfiltermmap3==0.6.3", "pybloomfilter:WithLength", "", "faulty"),
        ("bounter==1.2.0", "bounter:CountMin", "-p max_weight=2^40", "claim-refuted"),
        ("datasketch==2.0.0", "datasketch:Counter", "", "claim-refuted"),
    ],
)
def test_a_default_audit_gives_the_known_verdict(
    requirement, name, options, verdict, specimen, tmp_path
):
    algorithm, path = specimen(f"library_{name}"), search_path(installed(requirement), ROOT)

    def commgames(*words):
        return python("-m", "commgames", *words, PYTHONPATH=path, TMPDIR=tmp_path)

    done = commgames("audit", algorithm, *options.split(), "--json")
    assert done.returncode == (verdict != "consistent"), done.stdout + done.stderr
    rows = json.loads(done.stdout)
    assert {row["verdict"] for row in rows} | {"consistent"} == {verdict, "consistent"}, done.stdout
    for witness in {row["witness"] for row in rows if row["verdict"] != "consistent"}:
        again = commgames("replay", witness, algorithm)
        assert (again.returncode, "Traceback" in again.stderr) == (1, False), again.stderr
