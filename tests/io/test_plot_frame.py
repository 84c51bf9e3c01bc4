import os
import subprocess
import sys

import pytest

from radcorr._io.plot_frame import Look, plotted
from radcorr._io.plot_labels import label, outgoing_subscripts, process_label


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF"), ("a.svg", b"<?xml")])
def test_each_format_is_saved_with_its_header(tmp_path, name, start):
    with plotted(tmp_path / name, Look(), header={"format": "radcorr-test"}) as canvas:
        canvas.panels()[0].plot([1, 2])
    saved = (tmp_path / name).read_bytes()
    assert saved.startswith(start)
    assert b"radcorr-test" in saved


def test_users_text_is_drawn_as_text(tmp_path):
    with plotted(tmp_path / "a.png", Look("$\\broken{$")) as canvas:
        panel = canvas.panels()[0]
        panel.plot([1, 2], label=label("_$\\broken{$\n隘"))
        assert len(panel.legend().get_texts()) == 1


def test_process_label():
    assert process_label("e- e+ > tau- mu+") == "e⁻ e⁺ → τ⁻ μ⁺"
    assert outgoing_subscripts("mu+ e- > mu+ e-") == (r"\mu", "e")
    assert outgoing_subscripts("e- e+ > e- e+") == ("e^-", "e^+")
    assert outgoing_subscripts("e- e+ > gamma gamma") == (r"\gamma_1", r"\gamma_2")


def test_it_is_silent_without_a_home(tmp_path):
    (tmp_path / "file").touch()
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPL", "RADCORR_"))}
    environment |= {"HOME": str(tmp_path / "file" / "home"), "TMPDIR": str(tmp_path)}
    script = "from radcorr._io.plot_frame import *\nwith plotted('a.png', Look()) as c: c.panels()"
    done = subprocess.run([sys.executable, "-c", script], env=environment, cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "a.png").exists()
