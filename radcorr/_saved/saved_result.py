"""What `radcorr.load` returns for every result but a cross section."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from radcorr._io.notebook import html_table


class SavedResult(Mapping[str, Any]):
    """The content of a saved file. Each column and each key of the record is both an item and an attribute.

    Attributes
    ----------
    record : dict
        What was asked and all that is no column, with the keys of the command's JSON. `record["format"]`
        is the kind of result, such as "radcorr-scan".
    columns : dict of ndarray
        The table or the arrays, if there are any. A missing number is NaN. A scan with `--digits` has
        float64 in `total`, and all the digits as text in `total_text`.

    Examples
    --------
    >>> import radcorr
    >>> saved = radcorr.SavedResult({"format": "radcorr-g2", "lepton": "mu"}, {})
    >>> saved.lepton, saved["format"]
    ('mu', 'radcorr-g2')
    """

    def __init__(self, record: dict[str, Any], columns: dict[str, np.ndarray]) -> None:
        self.record, self.columns = record, columns

    def __getitem__(self, key: str) -> Any:
        return self.columns[key] if key in self.columns else self.record[key]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name in ("record", "columns") or name not in self:
            raise AttributeError(f"the saved result has no {name!r}")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.record | self.columns)

    def __len__(self) -> int:
        return len(self.record | self.columns)

    def __repr__(self) -> str:
        return f"<SavedResult of {self.record.get('format')}: {', '.join(self.columns or self.record)}>"

    def _repr_html_(self) -> str:
        flat = {name: column for name, column in self.columns.items() if column.ndim == 1}
        longest = max(map(len, flat.values()), default=0)
        table = {name: column for name, column in flat.items() if len(column) == longest}
        keys = {"Key": list(self.record), "Value": [f"{value!s:.200}" for value in self.record.values()]}
        return html_table(str(self.record.get("format")), table or keys)
