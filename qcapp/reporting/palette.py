"""One palette for widgets, plots and workbooks. The series colours are Okabe and Ito's."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Palette:
    window: str
    surface: str
    text: str
    muted: str
    rule: str
    accent: str
    on_accent: str
    selection: str
    good: str
    bad: str
    caution: str
    caution_fill: str
    series: tuple[str, ...]

    def colour(self, index: int) -> str:
        return self.muted if index < 0 else self.series[index % len(self.series)]

    def verdict(self, verdict: str | None) -> str:
        colours = {"accept": self.good, "reject": self.bad, "continue": self.caution}
        return colours.get(verdict or "", self.text)


LIGHT = Palette(
    window="#f3f5f7",
    surface="#ffffff",
    text="#1c2530",
    muted="#566270",
    rule="#d5dbe1",
    accent="#0067a3",
    on_accent="#ffffff",
    selection="#dcecf7",
    good="#00754f",
    bad="#b3400a",
    caution="#7a5500",
    caution_fill="#fdf4dc",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a6a00", "#333333"),
)
DARK = Palette(
    window="#1b2027",
    surface="#242b34",
    text="#e6eaee",
    muted="#a3aebb",
    rule="#3d4753",
    accent="#56b4e9",
    on_accent="#10202b",
    selection="#2c4559",
    good="#4fd1a5",
    bad="#ff9a62",
    caution="#f0c862",
    caution_fill="#3b3421",
    series=("#56b4e9", "#f08a3c", "#2fc49a", "#dd92bb", "#e69f00", "#8fa8ff", "#f0e442", "#dddddd"),
)
VERDICT_SIGNS = {"accept": "✔", "reject": "✘", "continue": "▶"}
