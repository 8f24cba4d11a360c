"""Entry point for `python3 path/to/rankine_plot`."""

import sys
from pathlib import Path

sys.dont_write_bytecode = True  # the install may be shared or read-only
sys.path[0] = str(Path(__file__).resolve().parent.parent)

try:
    from rankine_plot.cli import main
except ModuleNotFoundError as missing:
    print(f"rankine: plots need numpy, h5py and matplotlib, and {sys.executable} has no "
          f"{missing.name}", file=sys.stderr)
    sys.exit(1)

sys.exit(main(sys.argv[1:]))
