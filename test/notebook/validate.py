"""Validates the given notebooks. What nbformat would repair with a warning is an error here."""

import json
import sys
import warnings
from pathlib import Path

import nbformat

warnings.simplefilter("error")
for path in sys.argv[1:]:
    print(path)
    nbformat.validate(json.loads(Path(path).read_text(encoding="utf-8")))
