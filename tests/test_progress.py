from radcorr._core.progress import progress_bar


def test_a_log_gets_whole_lines_and_few_of_them(capsys):
    with progress_bar(100, "points", delay=1e-9, mininterval=0) as bar:
        for _ in range(100):
            bar.update()
    output, errors = capsys.readouterr()
    assert (output, errors.count("\n")) == ("", 1)
    assert "/100" in errors
    assert "\r" not in errors


def test_a_hidden_bar_shows_nothing(capsys):
    with progress_bar(100, "points", show=False, delay=0) as bar:
        bar.update(100)
    assert capsys.readouterr() == ("", "")
