"""Try or test a checkout. It needs only Python 3.11 or later, and installs the rest into .venv.

python dev.py example           run the phase 3 example, and say where its report is
python dev.py test [ARGUMENTS]  run the tests
python dev.py setup             install the development tools too
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# Each command's optional dependencies, and what Python is then asked to do.
COMMANDS = {
    "example": ("", ["-m", "sapengine", "run", "plans/phase3.sap", "--out", "output/phase3"]),
    "test": ("[test]", ["-m", "pytest", "-q", "-n", "auto"]),
    "setup": ("[dev]", ["-m", "sapengine", "--version"]),
}


def install(extra: str) -> None:
    """Once for each state of pyproject.toml and each place that the checkout has been."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT) + extra.encode()).hexdigest()
    done = ENVIRONMENT / f"installed-{state[:16]}"
    if done.exists() and PYTHON.exists():
        return
    print("Installing into .venv, which takes a minute or two the first time.", flush=True)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extra}"]
    if subprocess.run(pip, cwd=ROOT).returncode:
        sys.exit("The installation failed; pip's message is above.")
    done.touch()


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] not in COMMANDS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036 - an older Python must get this far, to be told so
        sys.exit(f"sapengine needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    extra, command = COMMANDS[arguments[0]]
    install(extra)
    return subprocess.run([PYTHON, *command, *arguments[1:]], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
