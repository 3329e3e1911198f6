"""The command pidcert-recheck."""

import argparse
import io
import sys
from pathlib import Path

from .certificate import read_certificate
from .check import check
from .errors import NotACertificate
from .report import printable

EXIT_CODES = (
    "Exit code 0: every claim is true. 1: a claim is false. 2: the file is not a certificate. "
    "3: some claims are not vouched for."
)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="pidcert-recheck", description="Check a pidcert certificate of a fixed tuning afresh.", epilog=EXIT_CODES
    )
    parser.add_argument("file", metavar="FILE", help="the certificate, or - for standard input")
    name = parser.parse_args(arguments).file
    try:
        data = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
        report = check(read_certificate(data))
    except OSError as error:
        print(printable(f"cannot read {name}: {error.strerror}"), file=sys.stderr)
        return 2
    except NotACertificate as error:
        print(printable(f"{name} is not a certificate: {error}"), file=sys.stderr)
        return 2
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        print(report.text(), flush=True)
    except BrokenPipeError:
        # The reader has seen enough. The exit code must still be the verdict.
        sys.stdout = io.StringIO()
    return report.exit_code()
