"""Prints pip constraints that hold each dependency of a user's install at the lowest version allowed."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *extras["cluster"], *extras["ant"]]:
    print(re.sub(r"\[.*\]", "", requirement).replace(">=", "=="))
