"""Make the README's picture from a live JupyterLab: ``python -m docs.screenshot``."""

import tempfile
from pathlib import Path

from benchmarks import browser


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.lab(Path(folder)) as address,
        browser.chromium(device_scale_factor=1.5) as page,
    ):
        # A simulated heart, so that the repository holds no excerpt of a recording.
        browser.write_notebook(
            Path(folder) / "n.ipynb", 'import ecglab\necglab.explore.decomposition("noisy", start=40)'
        )
        browser.open_notebook(page, address, "n.ipynb")
        browser.run_all(page)
        browser.wait_sharp(page)
        picture = page.locator(".ecglab-picture")
        picture.hover(position={"x": 247, "y": 150})
        page.wait_for_selector(".ecglab-dot")
        page.locator(".ecglab-explorer").screenshot(path=Path(__file__).with_name("explorer.png"))


if __name__ == "__main__":
    main()
