"""Write the example's files again: `python -m tools.copenhagen`."""

from pathlib import Path

from railcap_plugins.formats.study.writing import write_study
from tools.copenhagen.study import build_study

FOLDER = Path(__file__).parents[2] / "services" / "railcap" / "examples" / "copenhagen"

if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, content in write_study(build_study()).items():
        (FOLDER / name).write_bytes(content)
