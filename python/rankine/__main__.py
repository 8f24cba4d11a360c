"""`rankine plot` runs this file by its path, and `python3 -m rankine` as a module."""

import sys
from pathlib import Path

sys.dont_write_bytecode = True  # the install may be shared or read-only
if not __package__:
    sys.path[0] = str(Path(__file__).resolve().parent.parent)

try:
    from rankine._pictures.cli import main
except ModuleNotFoundError as missing:
    print(f"rankine: plots need numpy, h5py and matplotlib, and {sys.executable} has no "
          f"{missing.name}", file=sys.stderr)
    sys.exit(1)

sys.exit(main(sys.argv[1:]))
