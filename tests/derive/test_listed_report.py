import pytest

from radcorr import InputError
from radcorr._derive.photons.report import PhotonReport
from radcorr._model.process import parse_process


def test_the_json_of_a_missing_part_is_refused_by_name():
    with pytest.raises(InputError, match="has no part vertex"):
        PhotonReport(parse_process("compton"), "vertex").content()
