"""Write the synthetic ADaM files of plans/phase3.sap. No subject in them is a real person.

usage: python make_data.py [FOLDER]
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

SEED = 44  # Chosen for an instructive course: two rejections at the interim, one at the end, and one never.
SUBJECTS = 520
ACCRUAL_MONTHS = 18
DEATHS_AT = {"interim": 214, "final": 343}  # Each cut overruns its plan a little, as cuts do.


def simulate() -> pd.DataFrame:
    """Every subject's whole course, in months."""
    random = np.random.RandomState(SEED)  # Its stream is frozen, so the files are the same under every NumPy.
    treated = np.concatenate([random.permutation([0, 0, 1, 1]) for _ in range(SUBJECTS // 4)]) == 1
    ecog = random.binomial(1, 0.55, SUBJECTS)
    frailty = np.exp(0.35 * (ecog - 0.5))
    death = random.weibull(1.15, SUBJECTS) * 19 / (frailty * np.where(treated, 0.72, 1))
    progression = random.weibull(1.1, SUBJECTS) * 14 / (frailty * np.where(treated, 0.66, 1))
    responds = random.random(SUBJECTS) < np.where(treated, 0.37, 0.25)
    best = np.where(
        responds, random.choice(["CR", "PR"], SUBJECTS, p=[0.15, 0.85]), random.choice(["SD", "PD"], SUBJECTS)
    )
    baseline = np.clip(random.normal(62, 16, SUBJECTS), 10, 95).round()
    change = (1.5 * treated - 0.3 * (baseline - 62) - 3 + random.normal(0, 13, SUBJECTS)).round()
    return pd.DataFrame(
        {
            "USUBJID": [f"SYNTH-{number:04}" for number in range(1, SUBJECTS + 1)],
            "TRT01P": np.where(treated, "Drug X", "Placebo"),
            "REGION": random.choice(["Americas", "Asia", "Europe"], SUBJECTS, p=[0.35, 0.25, 0.4]),
            "ECOG": ecog,
            "SAFFL": np.where(random.random(SUBJECTS) < 0.985, "Y", "N"),
            "BOR": np.where(random.random(SUBJECTS) < 0.04, "", best),
            "entry": np.sort(random.uniform(0, ACCRUAL_MONTHS, SUBJECTS)),
            "lost": random.exponential(300, SUBJECTS),
            "OS": death,
            "PFS": np.minimum(death, progression),
            "BASE": baseline,
            "CHG": np.where(random.random(SUBJECTS) < 0.06, np.nan, np.clip(change, -baseline, 100 - baseline)),
            "serious": random.exponential(np.where(treated, 45, 65)),
            "mild": random.exponential(8, SUBJECTS),
        }
    )


def cut(course: pd.DataFrame, deaths: int) -> dict[str, pd.DataFrame]:
    """The data sets as they stand on the day of that many deaths."""
    day = np.sort((course.entry + course.OS)[course.lost > course.OS])[deaths - 1] + 1e-9
    seen = course[course.entry < day].assign(followed=lambda rows: np.minimum(day - rows.entry, rows.lost))
    adsl = seen[["USUBJID", "TRT01P", "REGION", "ECOG", "SAFFL", "BOR"]].assign(
        ITTFL="Y", TRT01A=seen.TRT01P.where(seen.SAFFL == "Y", "")
    )
    adtte = [
        seen[["USUBJID"]].assign(
            PARAMCD=code, AVAL=np.minimum(seen[code], seen.followed).round(2), CNSR=1 * (seen[code] > seen.followed)
        )
        for code in ("OS", "PFS")
    ]
    answered = seen[(np.minimum(seen.OS, seen.followed) > 2.8) & seen.CHG.notna()]
    dosed = seen[seen.SAFFL == "Y"]
    adae = [
        dosed.loc[dosed[kind] < np.minimum(dosed.PFS, dosed.followed), ["USUBJID"]].assign(
            AEDECOD=term, AESER=serious, TRTEMFL="Y"
        )
        for kind, term, serious in (("serious", "PNEUMONITIS", "Y"), ("mild", "NAUSEA", "N"))
    ]
    return {
        "adsl": adsl,
        "adtte": pd.concat(adtte),
        "adqs": answered[["USUBJID", "BASE", "CHG"]].assign(PARAMCD="QOL", AVISIT="Week 12"),
        "adae": pd.concat(adae),
    }


def write(frame: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    pyreadstat.write_xport(
        frame, path, table_name=path.stem.upper(), file_label="SYNTHETIC DATA", file_format_version=5
    )
    # The headers hold the time of writing; a fixed one makes the bytes repeat.
    path.write_bytes(re.sub(rb"\d\d[A-Z]{3}\d\d:\d\d:\d\d:\d\d", b"01JAN00:00:00:00", path.read_bytes()))


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    course = simulate()
    for look, deaths in DEATHS_AT.items():
        for name, frame in cut(course, deaths).items():
            write(frame, folder / look / f"{name}.xpt")
