"""The items of the open project, as the pages use them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from qcapp.project.database import Item

if TYPE_CHECKING:
    from qcapp.estimation.life_data import LifeData


class Calculation(NamedTuple):
    page: str
    inputs: dict[str, Any]
    answer: str

    def continues(self, earlier: "Calculation") -> bool:
        """Results for another lot, or under another plan, do not take the earlier ones' place."""
        lot, earlier_lot = (work.inputs.get("heading", {}).get("lot") for work in (self, earlier))
        same_plan = self.inputs.get("plan") == earlier.inputs.get("plan")
        return same_plan and earlier_lot in ("", lot)

    def uses(self, key: int) -> bool:
        """Whether one of its inputs is this data set or plan."""
        chosen = (
            v for name, v in self.inputs.items() if name.endswith(".source") or name == "plan"
        )
        return str(key) in map(str, chosen) or bool(self.inputs.get(f"data.{key}"))


class Contents(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.data: dict[int, LifeData] = {}
        self.plans: dict[int, Any] = {}
        self.calculations: dict[int, Calculation] = {}
        self.names: dict[int, str] = {}
        # For a page, the item that holds the unfinished work now on it.
        self.unfinished: dict[str, int] = {}
        self._last_key = 0

    def _add(self, shelf: dict[int, Any], name: str, value: Any) -> int:
        self._last_key += 1
        taken = set(self.names.values())
        numbered = (f"{name} ({n})" if n > 1 else name for n in range(1, len(taken) + 2))
        self.names[self._last_key] = next(name for name in numbered if name not in taken)
        shelf[self._last_key] = value
        self.changed.emit()
        return self._last_key

    def add_data(self, name: str, data: "LifeData") -> int:
        """The same data, opened again, are the same item."""
        same = (key for key, known in self.data.items() if known.same_as(data))
        return next(same, None) or self._add(self.data, name, data)

    def add_plan(self, name: str, plan: Any) -> int:
        from qcapp.project.items import plan_item

        content = plan_item(0, "", plan).content
        same = (
            key
            for key, known in self.plans.items()
            if known.instructions == plan.instructions
            and plan_item(0, "", known).content == content
        )
        return next(same, None) or self._add(self.plans, name, plan)

    def add_calculation(self, name: str, page: str, inputs: Mapping[str, Any], answer: str) -> int:
        return self._add(self.calculations, name, Calculation(page, dict(inputs), answer))

    def set_unfinished(self, page: str, name: str, inputs: Mapping[str, Any]) -> None:
        """With no name, the work is finished, and its item goes."""
        key, work = self.unfinished.get(page), Calculation(page, dict(inputs), "Not finished yet.")
        if key not in self.calculations or not work.continues(self.calculations[key]):
            if name:
                self.unfinished[page] = self._add(self.calculations, name, work)
        elif not name:
            self.delete(self.unfinished.pop(page))
        elif self.calculations[key] != work:
            self.calculations[key] = work
            self.changed.emit()

    def rename(self, key: int, name: str) -> None:
        self.names[key] = name.strip() or self.names[key]
        self.changed.emit()

    def dependants(self, key: int) -> list[int]:
        return [other for other, calculation in self.calculations.items() if calculation.uses(key)]

    def delete(self, key: int) -> None:
        """With the calculations that need it."""
        for gone in (key, *self.dependants(key)):
            for shelf in (self.data, self.plans, self.calculations, self.names):
                shelf.pop(gone, None)
        self.changed.emit()

    def to_items(self) -> list[Item]:
        if not self.names:
            return []
        from qcapp.project import items

        return [
            *(items.data_item(key, self.names[key], data) for key, data in self.data.items()),
            *(items.plan_item(key, self.names[key], plan) for key, plan in self.plans.items()),
            *(
                items.calculation_item(key, self.names[key], *c)
                for key, c in self.calculations.items()
            ),
        ]

    def load(self, stored: Sequence[Item]) -> None:
        """Nothing changes unless every item can be read."""
        shelves: dict[str, dict[int, Any]] = {"data": {}, "plan": {}, "calculation": {}}
        for item in stored:
            from qcapp.project.items import read_item

            value = read_item(item)
            shelves[item.kind][item.key] = (
                Calculation(*value) if item.kind == "calculation" else value
            )
        self.data, self.plans, self.calculations = shelves.values()
        self.names = {item.key: item.name for item in stored}
        self.unfinished = {}
        self._last_key = max(self.names, default=0)
        self.changed.emit()
