"""The paths at which programs and pickles may look for a module that now lives elsewhere."""

import sys
from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

# Each old module, and the modules that now hold its names. All are within lecture_lib.
MOVED = {
    "calibration": "measures.calibration",
    "constructions.checkerboard": "_support.checkerboard",
    "decision": "decisions.expected_loss",
    "elicitation": "decisions.elicitation",
    "evaluation": "_support.evaluation",
    "families.band_families": "families.band.generating_densities",
    "families.bb1": "families.archimedean.bb1",
    "families.clayton": "families.archimedean.clayton",
    "families.frank": "families.archimedean.frank",
    "families.gumbel": "families.archimedean.gumbel",
    "families.log_scale": "families.archimedean.log_scale",
    "families.student": "_support.student",
    "fitting.pairs": "fitting.ties fitting.estimators",
    "inputs": "_support.inputs",
    "numerics": "_support.arrays _support.differences _support.quadrature _support.roots",
    "ranks": "measures.ranks",
    "reading": "data.reading",
    "reading.source": "data.reading.loading",
    "rotation": "constructions.rotation",
    "stated": "_support.stated",
    "tables": "_support.display",
    "tabulated": "_support.interpolation",
    "tails": "measures.tails",
}

# Old names, by their old module, and the names of what now does their work.
RENAMED = {
    "constructions.checkerboard.Checkerboard": "copula.Copula",
    "constructions.perturbation._gaps": "constructions.perturbation._opposite_corners",
    "families.basic.NEGLIGIBLE": "_support.arrays.NEGLIGIBLE",
    "families.frank.StrongFrank": "families.archimedean.frank.Frank",
    "families.log_scale.RotatedLogScale": "constructions.rotation.Rotated",
    "fitting.counts.hurricane_counts": "data.hurricanes.hurricane_counts",
}


def register() -> None:
    """Make each old path importable."""
    for old, new in MOVED.items():
        module, *others = map(_load, new.split())
        if others:
            module, sources = ModuleType(f"lecture_lib.{old}"), [module, *others]
            for source in sources:
                vars(module).update({k: v for k, v in vars(source).items() if k[:2] != "__"})
        parent, _, name = f"lecture_lib.{old}".rpartition(".")
        sys.modules[f"{parent}.{name}"] = module
        setattr(sys.modules[parent], name, module)
        for child in iter_modules(getattr(module, "__path__", [])):
            sys.modules[f"{parent}.{name}.{child.name}"] = _load(f"{new}.{child.name}")
    for old, new in RENAMED.items():
        (old_home, old_name), (home, name) = old.rsplit(".", 1), new.rsplit(".", 1)
        setattr(_load(old_home), old_name, getattr(_load(home), name))


def _load(name: str) -> ModuleType:
    return import_module(f"lecture_lib.{name}")
