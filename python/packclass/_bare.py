"""The command with no extensions, run as a script. It loads the compiled module alone, to start sooner."""

import importlib
import signal
import sys

if __name__ == "__main__":
    sys.path.append(__file__.rpartition("/")[0])
    core = importlib.import_module("_core")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    command = [sys.executable, "-I", "-S", __file__]
    sys.exit(core.run_command(["packclass", *sys.argv[1:]], command, [core.__file__], []))
