"""Plans for these tests, and edits to them."""

import re
from functools import cache
from pathlib import Path

from sapengine.language.source import Source
from sapengine.plan.loading import from_source

STORED = Path(__file__).parent / "stored"
BASE, EVERY_SETTING, EVERY_FORM = (
    (STORED / f"{name}.sap").read_text("utf-8") for name in ("base", "every_setting", "every_form")
)


@cache
def plan(text):
    return from_source(Source.from_bytes(text.encode(), "trial.sap"))


def edited(text, *edits):
    """Each edit replaces the first match of its old text, however that is spaced."""
    for old, new in edits:
        found = re.search(r"\s+".join(map(re.escape, old.split())), text)
        assert found, old
        text = text[: found.start()] + new + text[found.end() :]
    return text


def renamed(text, old, new):
    return re.sub(rf'(?<![\w"]){old}(?![\w".])', new, text)


# One edit of EVERY_SETTING for each setting that can change a number, by the path at which diff shows it.
STATISTICAL = {
    "study.alpha": ("alpha = 0.025", "alpha = 0.024"),
    "study.looks": ("[early, interim, final]", "[first, early, interim, final]"),
    "data.subjects.file": ('"subjects.csv"', '"{look}/subjects.csv"'),
    "data.subjects.subject": ("subject = ID", "subject = PATIENT"),
    "data.subjects.arm": ("arm = PLANNED", "arm = RANDOMISED"),
    "data.subjects.look": ('separator = ";"', 'separator = ";"; look = CUT'),
    "data.subjects.encoding": ('"utf-8"', '"latin-1"'),
    "data.subjects.decimal": ('decimal = ","', 'decimal = "."'),
    "data.visits.sheet": ('sheet = "Visits"', 'sheet = "Draft"'),
    "population.everyone.data": ("everyone { data = subjects }", "everyone { data = twin; arm = PLANNED }"),
    "population.treated.where": ("DOSE > 0", "DOSE >= 0"),
    "population.treated.arm": ("arm = ACTUAL", "arm = GIVEN"),
    "endpoint.score.data": ("data = twin; outcome", "data = visits; outcome"),
    "endpoint.death.where": ('"OS"', '"os"'),
    "endpoint.death.outcome": ("CENSOR != 0", "CENSOR == 0"),
    "endpoint.death.median_limits": ("= linear", "= log"),
    "endpoint.response.missing": ("= non_event", "= exclude"),
    "monitoring.spending.information": ("interim = 250", "interim = 251"),
    "monitoring.spending.efficacy": ("decani(-4)", "decani(-2)"),
    "monitoring.spending.spending_time": ("= minimum", "= observed"),
    "monitoring.spending.futility": ("z_below([interim = 0])", "z_below([early = 0])"),
    "monitoring.alone.binding": ("binding = true", "binding = false"),
    "hypothesis.Harm.role": ("role = safety", "role = exploratory"),
    "hypothesis.Score.endpoint": ("endpoint = score", "endpoint = other"),
    "hypothesis.Survival.population": ("population = treated", "population = everyone"),
    "hypothesis.Survival.compare": ('"Drug" vs "Placebo"', '"Placebo" vs "Drug"'),
    "hypothesis.Survival.test": ("ties = efron", "ties = breslow"),
    "hypothesis.Model.alternative": ("alternative = greater }", "alternative = less }"),
    "hypothesis.Survival.margin": ("margin = 1.1", "margin = 1.2"),
    "hypothesis.Survival.strata": ("[REGION, STAGE]", "[REGION]"),
    "hypothesis.Survival.covariates": ("[AGE, WEIGHT]", "[AGE, HEIGHT]"),
    "hypothesis.Survival.factors": ("[SEX, SMOKER]", "[]"),
    "hypothesis.Response.estimate": ("(newcombe)", "(wald)"),
    "hypothesis.Response.confidence": ("confidence = 0.9", "confidence = 0.99"),
    "hypothesis.Response.sensitivity": ("berger_boos = 0.001", "berger_boos = 0.0001"),
    "hypothesis.Score.alpha": ("alpha = 0.1", "alpha = 0.2"),
    "hypothesis.Harm.monitoring": ("monitoring = plain", ""),
    "hypothesis.Response.tested_at": ("tested_at = interim", "tested_at = early"),
    "hypothesis.Response.assume": ("rates(0.5, 0.3)", "rates(0.6, 0.3)"),
    "hypothesis.Response.size": ("[20, 20]", "[21, 21]"),
    "hypothesis.Score.power": ("power = 0.9", "power = 0.8"),
    "hypothesis.Score.allocation": ("allocation = 2", "allocation = 3"),
    "hypothesis.Score.accrual": ("accrual = 120", "accrual = 100"),
    "family.secondary.procedure": ("holm(Response, Model)", "fixed_sequence(Response, Model)"),
    "graph.weights": ("Survival = 4/5, secondary = 1/5", "Survival = 1/2, secondary = 1/2"),
    "graph.edges.Survival -> secondary": ("Survival -> secondary = 1", "Survival -> secondary = 1 - eps"),
    "graph.look_back": ("look_back = false", "look_back = true"),
    "graph.correlation": ("0.25], Model = [0, 0.25", "0.3], Model = [0, 0.3"),
    "graph.success": ("or not Model", "or Model"),
    "graph.simulations": ("simulations = 2000", "simulations = 2001"),
    "graph.seed": ("seed = 7", "seed = 0"),
}
SPARE = "endpoint other { data = visits; outcome = continuous(OTHER) }\n"

# The same for EVERY_FORM.
STATISTICAL_FORMS = {
    "graph.procedure": ("improved_parallel", "parallel"),
    "graph.groups": ("correlation = 0.5", "correlation = 0.4"),
}

EDITORIAL = {
    "study.title": ('"Every setting"', '"All settings"'),
    "study.version": ('"1.0"', '"1.1"'),
    "study.sponsor": ('"The sponsor"', '"Another"'),
    "study.protocol": ('"P-1"', '"P-2"'),
    "study.authors": ('["The statistician"]', '"Another"'),
    "hypothesis.Survival.label": ('"Overall survival"', '"Death"'),
    "hypothesis.Survival.description": ('"Time to death"', '"Days to death"'),
    "endpoint.death.intercurrent_events": ('"Treatment policy"', '"Hypothetical"'),
    "data.visits.file": ("{look}/visits.xlsx", "cuts/visits-{ LOOK }.xlsx"),
    "data.subjects.separator": ('";"', '"|"'),
    "data.models.look": ("look = CUT datalines", "look = VISIT\ndatalines"),
    "data.models.datalines": ("0.0123", "0.0456"),
}

# Other ways to write the same thing.
RESPELT = [
    ("alpha = 0.025", "ALPHA = 2.5% # one-sided"),
    ("CENSOR != 0", "(`censor` ^= 0.0)"),
    ("DOSE > 0 and SITE not in [7, 9]", "(site not in [9, 7, 7]) and (0 < dose)"),
    ('["CR", "PR"]', "[' PR', “CR”,]"),
    ("[REGION, STAGE]", "[stage, region]"),
    ("[AGE, WEIGHT]", "[weight, age]"),
    ("[SEX, SMOKER]", "[smoker, sex]"),
    ("[fisher, boschloo(berger_boos = 0.001)]", "[BOSCHLOO(berger_boos = 1e-3), fisher]"),
    ("[early = 100, interim = 250, final = 400]", "[FINAL = 400, early = 100, interim = 250]"),
    ("nominal(0.01)", "nominal([final = 0.01, interim = 1%])"),
    ("holm(Response, Model)", "holm(model = 1/2, response = 1/2)"),
    ("[Survival = 4/5, secondary = 1/5]", "[secondary = 0.2, survival = 0.8]"),
    (
        "[Survival = [1, 0.5, 0], Response = [0.5, 1, 0.25], Model = [0, 0.25, 1]]",
        "[Model = [1, 0, 0.25], Survival = [0, 1, 0.5], Response = [0.25, 0.5, 1]]",
    ),
    (
        "[both = Survival and Response, any = Survival or not Model]",
        "[ANY = not Model or Survival, both = response and survival]",
    ),
    ("everyone { data = subjects }", "EVERYONE { data = subjects; arm = planned }"),
    ("test = reported(models);", "test = reported(models); tested_at = final; confidence = 95%; role = confirmatory;"),
    ("test = z_test(sd = 10)", "test = z_test(sd = 10); margin = 0; estimate = mean_difference; strata = []"),
    ("size = [20, 20]", "size = [20, 20]; allocation = 1"),
    ('["The statistician"]', '"The statistician"'),
]
