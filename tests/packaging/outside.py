"""Running the tools with which somebody else installs iolab, and builds against it."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path.cwd()
HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("IOLAB_BUILD", "build")).resolve()
CMAKE = Path(os.environ.get("IOLAB_CMAKE", "cmake"))
TANK = "share/doc/iolab/examples/iolab-TankSensor-20261220-IODD1.1.xml"


def run(*command, cwd="/", **environment):
    """What the command prints on either stream. It has to succeed."""
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=os.environ | {name: str(value) for name, value in environment.items()},
        encoding="utf-8",
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def build(project, folder, *options):
    run(CMAKE, "-S", HERE / project, "-B", folder, *options, CFLAGS="")
    run(CMAKE, "--build", folder, "--parallel", os.cpu_count())


def lasting_folder():
    """One that is there until the last test has run."""
    folder = tempfile.TemporaryDirectory(prefix="iolab-test-")
    unittest.addModuleCleanup(folder.cleanup)
    return Path(folder.name)
