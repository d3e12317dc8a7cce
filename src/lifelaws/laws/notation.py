"""Parameter names as mathematical symbols."""

import re

_GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa mu nu xi pi rho sigma tau phi chi psi omega"
_SYMBOLS = {name: f"\\{name}" for name in _GREEK.split()} | {"lam": r"\lambda"}


def symbol(name: str) -> str:
    """LaTeX, without dollars, that matplotlib and pandoc read too."""
    stem, digits = re.findall(r"^(.*?)(?:_?(\d+))?$", name)[0]
    text = _SYMBOLS.get(stem) or (stem if len(stem) == 1 else r"\mathrm{" + stem.replace("_", r"\_") + "}")
    return f"{text}_{{{digits}}}" if digits else text
