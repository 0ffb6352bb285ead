import numpy as np
import pytest

from ecglab.errors import InputError
from ecglab.recording import Waves
from ecglab.waves import intervals

BEAT = np.array([0, 20, 45, 80, 85, 100, 110, 150, 170, 220, 240.0])


def test_each_interval_and_its_verdict():
    points = BEAT[:, None] + [0, 400, 900]
    points[:3, 1] = np.nan
    result = intervals(Waves(*points), 500)
    assert result.means == pytest.approx(
        {"P": 0.09, "QRS": 0.14, "T": 0.14, "ST": 0.04, "RR": 0.9, "PR": 0.16, "QT": 0.32}
    )
    assert result["RR"] == pytest.approx([np.nan, 0.8, 1.0], nan_ok=True)
    assert [row.verdict for row in result.table] == [
        "normal",
        "long",
        "",
        "short",
        "normal",
        "normal",
        "short",
    ]
    assert " ".join(repr(result).splitlines()[5].split()) == "RR 2 900 141 600 to 1000 normal"


@pytest.mark.filterwarnings("error")
def test_no_beats_give_a_table_of_dashes():
    result = intervals(Waves(*np.empty((11, 0))), 360)
    assert len(result) == 0 and np.isnan(list(result.means.values())).all()
    assert "nan" not in repr(result)


def test_bad_input_names_its_cause():
    with pytest.raises(InputError, match="delineate"):
        intervals([1, 2], 360)
    with pytest.raises(InputError, match="Unknown interval"):
        intervals(Waves(*BEAT[:, None]), 360)["U"]
