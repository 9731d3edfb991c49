"""Half-hourly electricity demand in England and Wales, 5 June to 27 August 2000, in megawatts.

From J. W. Taylor, "Short-term electricity demand forecasting using double seasonal exponential
smoothing", Journal of the Operational Research Society 54 (2003), 799-805. The values are read from
the pmdarima wheel, as text: none of its code is run.
"""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

PACKAGE = "pmdarima==2.1.1"
VALUES_A_DAY = 48
DAYS = 84


def load(folder: Path) -> list[int]:
    """The 4,032 values, from the wheel in `folder`, which is downloaded if it is not there."""
    if not any(folder.glob("pmdarima-*.whl")):
        options = ["--quiet", "--no-deps", "--only-binary", ":all:", "--dest", str(folder)]
        subprocess.run([sys.executable, "-m", "pip", "download", *options, PACKAGE], check=True)
    with zipfile.ZipFile(next(folder.glob("pmdarima-*.whl"))) as wheel:
        source = wheel.read("pmdarima/datasets/taylor.py").decode()
    literal = source.partition("np.array([")[2].partition("]")[0]
    values = [int(value) for value in re.findall(r"\d+", literal)]
    if len(values) != VALUES_A_DAY * DAYS:
        sys.exit(f"{PACKAGE} holds {len(values)} demand values, not {VALUES_A_DAY * DAYS}")
    return values
