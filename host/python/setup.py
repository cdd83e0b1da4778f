"""Builds the program from this repository into a wheel, for one platform and any Python."""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]


class BuildWithProgram(build_py):  # type: ignore[misc]
    """Adds the headless build, which starts on nodes with no X11 too."""

    def run(self) -> None:
        super().run()
        if not shutil.which(os.environ.get("GO", "go")):
            raise SystemExit("sdpd: building from the source needs Go on the PATH; a wheel does not")
        subprocess.run(["make", "-C", ROOT, "build-headless", "SDPD_NO_INSTALL=1"], check=True)
        folder = Path(self.build_lib, "sdpd", "bin")
        folder.mkdir(exist_ok=True)
        shutil.copy(ROOT / "bin" / "sdpd-headless", folder / "sdpd")
        with open(folder.parent / "NOTICES.txt", "wb") as notices:
            subprocess.run([ROOT / "scripts" / "notices", folder / "sdpd"], stdout=notices, check=True)


with tempfile.TemporaryDirectory() as scratch:  # so that no file of an earlier build gets in
    setup(
        version=re.findall(r'Release = "(.+)"', (ROOT / "internal/base/version/version.go").read_text())[0],
        cmdclass={"build_py": BuildWithProgram},
        options={"build": {"build_base": scratch}, "bdist_wheel": {"plat_name": sysconfig.get_platform()}},
    )
