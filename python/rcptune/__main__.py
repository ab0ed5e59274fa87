"""The command line."""

import os
import subprocess
import sys

from ._pipe import BINARY


def main() -> None:
    if os.name == "posix":
        os.execv(BINARY, ["rcptune", *sys.argv[1:]])
    sys.exit(subprocess.call([BINARY, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
