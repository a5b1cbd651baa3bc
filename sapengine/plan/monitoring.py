"""The `monitoring` block."""

from fractions import Fraction
from typing import TYPE_CHECKING, Annotated, Literal

from sapengine.language.calls import Call, Form, Parameter, one_of
from sapengine.language.values import (
    LOOK,
    POSITIVE,
    PROBABILITY,
    PROPORTION,
    TRUTH,
    list_or,
    number,
    table_of,
    word,
)
from sapengine.plan.block import Block

if TYPE_CHECKING:
    from sapengine.methods import sequential

MOST_SPENDING_LOOKS = 50

_SHARES = "[interim = 0.1, final = 1]"
_LEVELS = list_or(table_of(LOOK, PROBABILITY, "[interim = 0.001, final = 0.024]"), PROBABILITY)

FIXED_BOUNDARIES = (
    Form("pocock"),
    Form("obrien_fleming"),
    Form("wang_tsiatis", (Parameter("shape", number(least=-5, most=5)),), "wang_tsiatis(0.25)"),
    Form("haybittle_peto", (Parameter("z", number(above=0, most=100)),), "haybittle_peto(3)"),
    Form("nominal", (Parameter("levels", _LEVELS),), "nominal(0.01)"),
)
SPENDING_FUNCTIONS = (
    Form("lan_demets_obrien_fleming"),
    Form("lan_demets_pocock"),
    Form("hwang_shih_decani", (Parameter("gamma", number(least=-1000, most=1000)),), "hwang_shih_decani(-4)"),
    Form("kim_demets", (Parameter("rho", number(above=0, most=1000)),), "kim_demets(3)"),
    Form("cumulative", (Parameter("shares", table_of(LOOK, PROPORTION, _SHARES)),), f"cumulative({_SHARES})"),
)
FUTILITY_BOUNDS = (
    Form(
        "z_below",
        (Parameter("bounds", table_of(LOOK, number(least=-100, most=100), "[interim = 0]")),),
        "z_below([interim = 0])",
    ),
    Form("conditional_power_below", (Parameter("threshold", PROBABILITY),), "conditional_power_below(0.2)"),
)


def is_spending(rule: Call | None) -> bool:
    return rule is not None and any(rule.name == form.name for form in SPENDING_FUNCTIONS)


class Monitoring(Block):
    """`information` is in the order of the study's looks, however it was written."""

    KEYWORD = "monitoring"

    information: Annotated[dict[str, Fraction], table_of(LOOK, POSITIVE, "[interim = 250, final = 400]")]
    efficacy: Annotated[Call, one_of(FIXED_BOUNDARIES + SPENDING_FUNCTIONS)]
    spending_time: Annotated[
        Literal["observed", "minimum"] | dict[str, Fraction],
        list_or(table_of(LOOK, number(above=0, most=1), "[interim = 0.6, final = 1]"), word("observed", "minimum")),
    ] = "observed"
    futility: Annotated[Call | None, one_of(SPENDING_FUNCTIONS + FUTILITY_BOUNDS)] = None
    binding: Annotated[bool, TRUTH] = False

    @property
    def looks(self) -> tuple[str, ...]:
        return tuple(self.information)

    @property
    def planned_amount(self) -> Fraction | None:
        """The final information in subjects or events; None where the plan gives only fractions."""
        final = self.information[self.looks[-1]]
        return None if final == 1 else final

    @property
    def lacks_amounts(self) -> bool:
        """A spending function can be designed from fractions, but not run."""
        return is_spending(self.efficacy) and self.planned_amount is None

    def rule(self, two_sided: bool) -> "sequential.Rule":
        from sapengine.methods import sequential

        times = self.spending_time
        return sequential.Rule(
            information=tuple(self.information.values()),
            efficacy=self._efficacy(),
            two_sided=two_sided,
            futility=self._futility(self.futility) if self.futility else None,
            binding=self.binding,
            spending_time=times if isinstance(times, str) else self._by_look(times),
        )

    def _by_look(self, values: dict[str, Fraction] | Fraction) -> tuple[Fraction, ...]:
        return tuple(values[look] if isinstance(values, dict) else values for look in self.looks)

    def _efficacy(self) -> "sequential.Efficacy":
        from sapengine.methods import sequential

        match (call := self.efficacy).name:
            case "pocock":
                return sequential.POCOCK
            case "obrien_fleming":
                return sequential.OBRIEN_FLEMING
            case "wang_tsiatis":
                return sequential.WangTsiatis(call["shape"])
            case "haybittle_peto":
                return sequential.HaybittlePeto(call["z"])
            case "nominal":
                return sequential.Nominal(self._by_look(call["levels"]))
        return self._spending(call)

    def _futility(self, call: Call) -> "sequential.Futility":
        from sapengine.methods import sequential

        match call.name:
            case "z_below":
                return sequential.ZBelow(tuple(map(call["bounds"].get, self.looks)))
            case "conditional_power_below":
                return sequential.ConditionalPowerBelow(call["threshold"])
        return self._spending(call)

    def _spending(self, call: Call) -> "sequential.Spending":
        from sapengine.methods import sequential

        match call.name:
            case "lan_demets_obrien_fleming":
                return sequential.LanDeMetsOBrienFleming()
            case "lan_demets_pocock":
                return sequential.LanDeMetsPocock()
            case "hwang_shih_decani":
                return sequential.HwangShihDeCani(call["gamma"])
            case "kim_demets":
                return sequential.KimDeMets(call["rho"])
        return sequential.Cumulative(self._by_look(call["shares"]))
