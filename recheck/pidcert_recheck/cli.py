"""The command pidcert-recheck."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from .certificate import read_json
from .check import check
from .errors import NotACertificate
from .report import printable

EXIT_CODES = "Exit code 0: every claim is true. 1: one is false. 2: not a certificate. 3: some are not vouched for."


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("pidcert-recheck", description="Prove a certificate afresh.", epilog=EXIT_CODES)
    parser.add_argument("file", metavar="FILE", help="a certificate of pidcert, or - for standard input")
    name = parser.parse_args(arguments).file
    try:
        report = check(read_json(sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()))
    except (OSError, NotACertificate) as error:
        print(printable(f"{name} cannot be read as a certificate: {error}"), file=sys.stderr)
        return 2
    # The exit code is the verdict, even if the reader has seen enough.
    with suppress(BrokenPipeError):
        sys.stdout.buffer.write(report.text().encode() + b"\n")
        sys.stdout.flush()
    return report.exit_code()
