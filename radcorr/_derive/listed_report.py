"""What the reports of photons and of protons share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from coding.errors import InputError
from radcorr._derive.listing import Listing
from radcorr._model.process import Process


@dataclass(frozen=True)
class ListedReport(ABC):
    """One part of a process, as a listing with a single crossing and no codewords."""

    process: Process
    part: str
    formulas: ClassVar[dict[str, str]]  # of each part

    @property
    @abstractmethod
    def crossing(self) -> dict[str, str]:
        """What each variable of the listing stands for."""

    @property
    @abstractmethod
    def listing(self) -> Listing:
        """It refuses a part that has no formula."""

    def heading(self) -> list[str]:
        crossing = ", ".join(f"{name} = {value}" for name, value in self.crossing.items())
        return [f"{self.process}: {self.formulas[self.part]}", f"crossing: {crossing}"]

    def octal(self) -> list[str]:
        raise InputError(
            f"Synakh's words have no codes for the functions of {self.process}; choose another format"
        )

    def content(self) -> dict[str, Any]:
        listed = self.listing.content()  # first, since it refuses an unknown part
        about = {"process": str(self.process), "part": self.part, "formula": self.formulas[self.part]}
        return about | {"crossings": [self.crossing]} | listed
