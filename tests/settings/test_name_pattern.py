import pytest

from eegbands.settings.name_pattern import match_name


@pytest.mark.parametrize(
    ("pattern", "path", "fields"),
    [
        ("{subject}_{state}.edf", "/my_study/Subject00_1.EDF", {"subject": "Subject00", "state": "1"}),
        ("{subject}_{state}.edf", "/my_study/pilot.edf", None),
        ("S{subject}R{run}.edf", "/x/S001R02.edf", {"subject": "001", "run": "02"}),
        ("R{run}.edf", "/x/S001R02.edf", {"run": "02"}),
        ("S{subject}.edf", "/x/notes01.edf", None),
        ("{group}\\{subject}_*.edf", "/x/ill/7_2024.edf", {"group": "ill", "subject": "7"}),
        ("{subject}/{subject}_{state}.edf", "/x/P_1/P_1_rest.edf", {"subject": "P_1", "state": "rest"}),
        ("{subject}/{subject}_{state}.edf", "/x/P1/P2_rest.edf", None),
        ("{subject} (1).edf", "/x/a (1).edf", {"subject": "a"}),
        ("{subject}.edf", "/x/aXedf", None),
        ("m\u00fcde_{n}.edf", "/x/mu\u0308de_3.edf", {"n": "3"}),
    ],
)
def test_fields_come_from_the_end_of_the_path(pattern, path, fields):
    assert match_name(pattern, path) == fields
