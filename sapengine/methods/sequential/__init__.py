"""Group-sequential trials: design, monitoring, and inference after stopping. See docs/sequential.md."""

from sapengine.methods.sequential.inference import AfterStopping
from sapengine.methods.sequential.monitoring import Monitor, Observation, ObservedLook
from sapengine.methods.sequential.planning import Design, PlannedLook, Stopping, design, efficacy_boundary, true_level
from sapengine.methods.sequential.rules import (
    OBRIEN_FLEMING,
    POCOCK,
    ConditionalPowerBelow,
    Efficacy,
    Futility,
    HaybittlePeto,
    Nominal,
    Rule,
    SpendingTime,
    WangTsiatis,
    ZBelow,
)
from sapengine.methods.sequential.sizes import Effect
from sapengine.methods.sequential.spending import (
    Cumulative,
    HwangShihDeCani,
    KimDeMets,
    LanDeMetsOBrienFleming,
    LanDeMetsPocock,
    Spending,
)

__all__ = [
    "OBRIEN_FLEMING",
    "POCOCK",
    "AfterStopping",
    "ConditionalPowerBelow",
    "Cumulative",
    "Design",
    "Effect",
    "Efficacy",
    "Futility",
    "HaybittlePeto",
    "HwangShihDeCani",
    "KimDeMets",
    "LanDeMetsOBrienFleming",
    "LanDeMetsPocock",
    "Monitor",
    "Nominal",
    "Observation",
    "ObservedLook",
    "PlannedLook",
    "Rule",
    "Spending",
    "SpendingTime",
    "Stopping",
    "WangTsiatis",
    "ZBelow",
    "design",
    "efficacy_boundary",
    "true_level",
]
