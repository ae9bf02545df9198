"""The scenarios and notebooks that ship with the package."""

from pathlib import Path

_NAMES = ("opening", "wedding", "festival", "volunteers", "stuck", "paper", "city")


def shipped_folder(name: str) -> Path:
    """`data` or `notebooks`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


def bundled() -> dict[str, Path]:
    """Each bundled scenario's folder, in the order in which to offer them."""
    return {name: shipped_folder("data") / name for name in _NAMES}
