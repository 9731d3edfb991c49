"""`python -m tsinv`, for when the folder of the `tsinv` command is not on the PATH."""

import os
import subprocess
import sys

from tsinv._command import FAILED, Error, binary

if __name__ == "__main__":
    try:
        command = [binary(), *sys.argv[1:]]
        if os.name == "nt":
            sys.exit(subprocess.call(command))
        # The command takes the place of this process, so signals reach it.
        os.execvp(command[0], command)
    except (Error, OSError) as problem:
        print(f"error: cannot run the tsinv command: {problem}", file=sys.stderr)
        sys.exit(FAILED)
