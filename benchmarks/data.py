"""The whole of `sapengine.run` on large ADaM files, beside loading them whole, and beside R's survival."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

import sapengine
from benchmarks.harness import Row, peak_megabytes, plan, r_timer, race, seconds, timer

PARAMETERS, VISITS = 10, 5
ANALYSES = (
    ("continuous(AVAL)", "ancova; covariates = [BASE]; factors = [REGION]"),
    ("binary(AVAL > 50)", "cmh; strata = [REGION]"),
    ("time_to_event(AVAL, censored = CNSR != 0)", "log_rank; strata = [REGION]"),
    ("time_to_event(AVAL, censored = CNSR != 0)", "cox(ties = efron); strata = [REGION]; covariates = [AGE]"),
    ("binary(AVAL > 50)", "logistic; covariates = [AGE]"),
)
LOADERS: dict[str, tuple[str, Callable[[Path], object]]] = {
    "csv": ("`pandas.read_csv`", pd.read_csv),
    "xpt": ("`pyreadstat.read_xport`", pyreadstat.read_xport),
}


def _frames(subjects: int) -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(1)
    adsl = pd.DataFrame(
        {
            "STUDYID": "BENCH01",
            "USUBJID": [f"BENCH01-{number:06}" for number in range(subjects)],
            "TRT01P": random.choice(["Drug", "Placebo"], subjects),
            "REGION": random.choice(["Africa", "Americas", "Asia", "Europe"], subjects),
            "AGE": random.integers(18, 90, subjects),
            "ITTFL": "Y",
        }
    )
    rows = subjects * PARAMETERS * VISITS
    records = adsl.loc[adsl.index.repeat(PARAMETERS * VISITS), ["STUDYID", "USUBJID", "TRT01P", "ITTFL"]].assign(
        PARAMCD=np.tile(np.repeat([f"P{index}" for index in range(PARAMETERS)], VISITS), subjects),
        AVISITN=np.tile(np.arange(VISITS), subjects * PARAMETERS),
        AVAL=random.exponential(70, rows).round(2),
        BASE=random.normal(50, 10, rows).round(1),
        CNSR=random.integers(0, 2, rows),
        ADY=random.integers(1, 400, rows),
    )
    return {"adsl": adsl, "records": records.assign(CHG=(records.AVAL - records.BASE).round(2))}


def _trial(folder: Path, subjects: int, extension: str) -> tuple[Path, list[Path]]:
    files = {}
    for name, frame in _frames(subjects).items():
        path = files[name] = folder / f"{name}_{subjects}.{extension}"
        if extension == "csv":
            frame.to_csv(path, index=False)
        else:
            pyreadstat.write_xport(frame, path, file_format_version=5)
    text = f"""study S {{ alpha = 0.025 }}
        data adsl {{ file = "{files["adsl"].name}"; subject = USUBJID; arm = TRT01P }}
        data records {{ file = "{files["records"].name}"; subject = USUBJID }}
        population itt {{ data = adsl; where = ITTFL == "Y" }}
        graph G {{ procedure = holm({", ".join(f"H{index}" for index in range(PARAMETERS))}) }}"""
    for index, (outcome, test) in enumerate(ANALYSES * 2):
        text += f"""
        endpoint E{index} {{ data = records; where = PARAMCD == "P{index}" and AVISITN == 4; outcome = {outcome} }}
        hypothesis H{index} {{
          endpoint = E{index}; population = itt; compare = "Drug" vs "Placebo"; alternative = less; test = {test}
        }}"""
    return plan(folder, text), list(files.values())


def _memory(path: Path) -> float:
    return peak_megabytes(f"import sapengine; sapengine.run({str(path)!r})")


def _survival(folder: Path) -> Iterator[Row]:
    frames = _frames(20_000)
    times = frames["records"].query("PARAMCD == 'P0' and AVISITN == 4")[["USUBJID", "AVAL", "CNSR"]]
    frame = frames["adsl"].merge(times)
    frame.to_csv(file := folder / "survival.csv", index=False)
    model = "Surv(AVAL, CNSR == 0) ~ TRT01P + strata(REGION)"
    read = f"d <- read.csv('{file.as_posix()}')"
    estimates = f"coxph({model}, d); survfit(Surv(AVAL, CNSR == 0) ~ TRT01P, d)"
    for case, test, in_r, same_work in (
        ("Cox", "cox(ties = efron)", "coxph", estimates),
        ("log-rank", "log_rank", "survdiff", f"survdiff({model}, d); {estimates}"),
    ):
        text = f"""study S {{ alpha = 0.05 }}
            data D {{ file = "{file.name}"; subject = USUBJID; arm = TRT01P }}
            endpoint E {{ outcome = time_to_event(AVAL, censored = CNSR != 0) }}
            hypothesis H {{
              endpoint = E; compare = "Drug" vs "Placebo"; alternative = two_sided; test = {test}; strata = [REGION]
            }}"""
        ours, alone, whole = race(
            partial(seconds, partial(sapengine.run, plan(folder, text)), 3),
            r_timer(f"library(survival); {read}", f"{in_r}({model}, d)"),
            r_timer("library(survival)", f"{read}; {same_work}"),
            rounds=5,
        )
        yield Row(f"stratified {case}, 20,000 subjects", ours, f"R's `{in_r}` alone, data in memory", alone, within=3)
        yield Row("the same", ours, "R, with the reading, model and curves", whole)


def measure(folder: Path) -> Iterator[Row]:
    for extension, (peer, load) in LOADERS.items():
        (whole, files), (tenth, _) = (_trial(folder, subjects, extension) for subjects in (20_000, 2_000))
        runs = (timer(partial(sapengine.run, path)) for path in (whole, tenth))
        ours, small, *loads = race(*runs, *(timer(partial(load, file)) for file in files), rounds=5)
        yield Row(f"a million records, ten hypotheses, {extension}", ours, peer, sum(loads), within=2)
        yield Row("the same, against a tenth", ours, "our tenth", small, within=10)
        yield Row("the same, peak memory", _memory(whole), "our tenth", _memory(tenth), within=10, unit="MB")
    yield from _survival(folder)
