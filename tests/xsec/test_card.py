"""Run cards, and the command that reads them."""

import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radcorr
from radcorr._cli.main import main
from radcorr._xsec.binning import KEYS as BINNING_KEYS
from radcorr._xsec.binning import as_binnings
from radcorr._xsec.card import KEYS, card_arguments, read_card
from radcorr._xsec.cuts import as_cuts
from radcorr._xsec.definitions import as_definitions
from radcorr._xsec.detector import Detector
from tests.xsec.runs import EXAMPLES, muon_pairs

CARD = EXAMPLES / "muon_pairs_phi.toml"
TEXT = CARD.read_text(encoding="utf-8")
DETECTOR = Detector()


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_every_example_is_a_card(path):
    card = read_card(path)
    detector = Detector(derived=as_definitions(card.get("observables"), {}))
    assert as_cuts(card["cuts"], detector).bounds
    assert len(as_binnings(card.get("histograms"), detector)) == len(card.get("histograms", ()))


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace('"20 deg"', "20").replace('"0.408 GeV"', "0.408").encode(),
        TEXT.replace('"10 deg"', "“10\u00a0°”").encode(),
    ],
    ids=["byte-order mark", "UTF-16", "bare numbers", "word processor"],
)
def test_reads_a_card_however_it_was_saved(content, tmp_path):
    (tmp_path / "card.toml").write_bytes(content)
    found, expected = (as_cuts(read_card(path)["cuts"], DETECTOR) for path in (tmp_path / "card.toml", CARD))
    assert found == expected


def test_a_bare_angle_of_the_beams_or_the_detector_is_in_degrees():
    text = 'process = "annihilation"\nsqrt_s = 1\ncrossing_angle = 2\ndress = 3\nframe = "cm"'
    settings = radcorr.cross_section(**card_arguments(text), rel_error=1, workers=1).settings
    assert (settings["crossing_angle"], settings["dress"]) == pytest.approx((0.0349066, 0.0523599), rel=1e-5)


def test_reads_constants_and_hadrons(tmp_path):
    (tmp_path / "had.csv").write_text("q2,delta_alpha\n1,0.01\n2,0.01\n")
    (tmp_path / "card.toml").write_text('hadrons = "had.csv"\n' + TEXT.replace('"off"', '"all"'))
    with_table = radcorr.cross_section(**read_card(tmp_path / "card.toml"))
    assert with_table.nlo_nb - muon_pairs(vacuum="leptons").nlo_nb == pytest.approx(
        0.02 * with_table.born_nb, 0.01
    )
    card = card_arguments('process = "muone"\nconstants.m_mu = "100 MeV"\nhadrons = { k = 0.1, m = 0.05 }')
    assert (card["constants"], card["hadrons"]) == (
        radcorr.Constants(m_mu=0.1),
        radcorr.HadronicFit(0.1, 0.05),
    )


def test_the_output_never_replaces_the_hadronic_table(tmp_path, capsys):
    table = "q2,delta_alpha\n1,0.01\n2,0.01\n"
    (tmp_path / "had.csv").write_text(table)
    (tmp_path / "card.toml").write_text('hadrons = "had.csv"\n' + TEXT.replace('"off"', '"all"'))
    assert main(["xsec", str(tmp_path / "card.toml"), "-o", str(tmp_path / "had.csv")]) == 2
    assert "is an input of this run" in capsys.readouterr().err
    assert (tmp_path / "had.csv").read_text() == table


def test_the_command_prints_and_saves_the_library_result(tmp_path, capsys):
    assert main(["xsec", str(CARD), "--json", "--seed", "3", "-o", str(tmp_path / "out.json")]) == 0
    printed, expected = json.loads(capsys.readouterr().out), muon_pairs(seed=3)
    assert printed == json.loads((tmp_path / "out.json").read_text())
    for name in ("born_nb", "born_error_nb", "nlo_nb", "nlo_error_nb"):
        assert printed[name] == getattr(expected, name)


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("", [], "names no process"),
        (TEXT.replace("rel_error", "rel_eror"), [], "did you mean 'rel_error'?"),
        (TEXT.replace("[cuts]", "[cut]"), [], "did you mean 'cuts'?"),
        (TEXT.replace("energy_2", "enrgy_2"), [], "did you mean 'energy_2'?"),
        (TEXT.replace("energy_2.min", "energy_2.minimum"), [], "did you mean 'min'?"),
        (TEXT.replace('"1.02 GeV"', "1.02 GeV"), [], "needs quotes"),
        (TEXT + "time_limit = 5\n", [], "move it above"),
        (TEXT + "#" * 2**20, [], "longer than"),
        (TEXT + "x = " + "[" * 5000, [], "nested too deeply"),
        (TEXT + "x" + ".a" * 200_000 + " = 1", [], "nested too deeply"),
        ('hadrons = "a\\u0000b"\n' + TEXT, [], "not the name of a file"),
        ("transverse_1 = [0.5, 0]\n" + TEXT, [], "transverse_1 is not covered"),
        (TEXT, ["--plot", "x.png"], "histograms"),
        (TEXT, ["-o", "x.txt"], ".csv, .json"),
        (TEXT, ["--events", "missing/x.npz"], "No such file"),
        (TEXT, ["--events", "x.npz", "--checkpoint", "x.npz"], "different files"),
        (TEXT, ["--rel-error", "small"], "rel_error"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_a_mistake_gets_one_line(text, words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "card.toml").write_text(text, encoding="utf-8")
    assert main(["xsec", "card.toml", *words]) == 2
    output, errors = capsys.readouterr()
    assert (output, errors.count("\n")) == ("", 1)
    assert message in errors
    assert [path.name for path in tmp_path.iterdir()] == ["card.toml"]


_WORDS = st.sampled_from([*BINNING_KEYS, "theta_1", "t_1", "pair_mass", "m_e", "k"])
_VALUES = st.recursive(
    st.sampled_from(["0", "1", "-1e999", "nan", "true", '"5 mrad"', '"t_1"', '""', "2024-01-01", "9" * 400]),
    lambda values: (
        st.lists(values, max_size=3).map(lambda items: f"[{', '.join(items)}]")
        | st.dictionaries(_WORDS, values, max_size=4).map(
            lambda items: "{" + ", ".join(f"{key} = {value}" for key, value in items.items()) + "}"
        )
    ),
)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(["cuts.theta_1", "histograms.t_1", "cuts", "histograms", "constants", *KEYS]), _VALUES)
def test_no_card_crashes_the_reader(key, value):
    with contextlib.suppress(radcorr.InputError, OSError):
        card = card_arguments(f'process = "emu"\n{key} = {value}')
        bounds = as_cuts(card.get("cuts"), DETECTOR).bounds
        binnings = as_binnings(card.get("histograms"), DETECTOR)
        assert all(abs(bound.value) < 1e151 for bound in bounds)
        assert all(len(binning) for binning in binnings)
