"""Draw the pictures of docs/solve.md, from the example on that page. Usage: pictures.py"""

import re
import tempfile
from pathlib import Path

from pages import DOCS

import commgames


def main() -> None:
    example = re.findall(r"```python\n(.*?)```", (DOCS / "solve.md").read_text("utf-8"), re.DOTALL)
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "near.py")).write_text(example[0], "utf-8")
        solution = commgames.solve(f"{file}:Near", picture=DOCS / "figures" / "near.svg")
        solution.picture("fooling-set").save(DOCS / "figures" / "near-fooling.svg")
        commgames.run(f"{file}:Near", "Halves", picture=DOCS / "figures" / "near-halves.svg")


if __name__ == "__main__":
    main()
