"""The command line."""

import os
import subprocess
import sys

from ._pipe import Error, binary


def main() -> None:
    try:
        path = binary()
    except Error as error:
        sys.exit(f"rcptune: {error}")
    if os.name == "posix":
        os.execv(path, ["rcptune", *sys.argv[1:]])
    sys.exit(subprocess.call([path, *sys.argv[1:]]))


if __name__ == "__main__":
    main()
