"""The artefact rules. Each file here has one, as a function under `@rule`, and needs no entry anywhere else."""

import pkgutil
from functools import cache
from importlib import import_module

from eegbands.analysis.artefacts.evidence import Rule


@cache
def all_rules() -> tuple[Rule, ...]:
    """Every rule in this package, the highest priority first."""
    modules = [import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    rules = [value for module in modules for value in vars(module).values() if isinstance(value, Rule)]
    return tuple(sorted(rules, key=lambda rule: -rule.priority))
