"""How the script paces its requests, on a simulated clock, so that a busy machine changes nothing."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from ecglab.explorers.surface import SCRIPTS

pytestmark = pytest.mark.skipif(not shutil.which("node"), reason="install Node.js")


def drag(round_trip, work, wire=0):
    script = (SCRIPTS / "link.js").read_text(encoding="utf-8")
    command = ["node", Path(__file__).with_name("pacing.mjs"), script, *map(str, (round_trip, work, wire))]
    result = json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)
    assert result["isLast"]
    return result


@pytest.mark.parametrize("work", [17, 30, 80, 400])
def test_a_delay_keeps_the_kernel_busy_and_adds_no_queue(work):
    delayed = drag(150, work)
    assert delayed["pictures"] >= 0.95 * 5000 / work
    assert delayed["lag"] <= 150 + 3 * work


def test_a_thin_link_does_not_fill_up_with_stale_pictures():
    assert drag(150, 25, wire=100)["lag"] < 2000  # with no limit, it would be 15 s
