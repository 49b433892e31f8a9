"""Where the package's own configuration files are."""

from pathlib import Path


def config_folder() -> Path:
    """The `config/` folder: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "config"
    return installed if installed.is_dir() else package.parent / "config"


def demo_mission() -> Path:
    return config_folder() / "missions" / "demo.yaml"
