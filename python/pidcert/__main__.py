"""The `pidcert` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command ends on Ctrl-C as the program by itself does.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command_line(["pidcert", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
