"""The command sdpd, which becomes the program that the package holds."""

import os
import sys

from ._child import program


def main() -> None:
    """Replace this process, so that signals and the exit status are the program's own."""
    try:
        os.execv(program(), ["sdpd", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"sdpd: cannot start {program()}: {error.strerror}")


if __name__ == "__main__":
    main()
