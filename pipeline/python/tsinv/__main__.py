"""`python -m tsinv`, for when the folder of the `tsinv` command is not on the PATH."""

import subprocess
import sys

from tsinv._command import binary

if __name__ == "__main__":
    sys.exit(subprocess.call([binary(), *sys.argv[1:]]))
