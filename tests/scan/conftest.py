import io
import shlex

import pandas as pd
import pytest

from radcorr._cli.main import main


class Scanner:
    """Runs `radcorr scan` in this process."""

    def __init__(self, capsys):
        self._capsys = capsys
        self.messages = []

    def __call__(self, command, status=0):
        found = main(["scan", *shlex.split(command)])
        output, errors = self._capsys.readouterr()
        self.messages = [line for line in errors.splitlines() if "compiling" not in line]
        assert found == status, errors
        return output

    def table(self, command, **options):
        return pd.read_csv(io.StringIO(self(f"{command} --format csv")), **options)


@pytest.fixture
def scan(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Scanner(capsys)
