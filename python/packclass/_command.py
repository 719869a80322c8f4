"""The `packclass` command. A sweep starts it again for each run."""

import os
import pickle
import signal
import sys
from typing import NoReturn

from . import _core

# Followed by a file from `sweep`, with the extensions that the runs need.
EXTENSIONS = "--python-extensions"
COMMAND = [sys.executable, "-m", "packclass"]
BARE_COMMAND = [sys.executable, "-I", "-S", os.path.join(os.path.dirname(__file__), "_bare.py")]


def main() -> NoReturn:
    arguments, command, code, extensions = sys.argv[1:], BARE_COMMAND, [_core.__file__], []
    if len(arguments) > 1 and arguments[0] == EXTENSIONS:
        with open(arguments[1], "rb") as file:
            sys.path[:], sources = pickle.load(file)
            extensions = [extension._compiled for extension in pickle.load(file)]
        command, code, arguments = COMMAND + arguments[:2], [*code, arguments[1], *sources], arguments[2:]
    # The commands handle Ctrl-C themselves, as in the native program.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.run_command(["packclass", *arguments], command, code, extensions))
