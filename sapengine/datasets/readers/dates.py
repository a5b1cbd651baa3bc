"""How dates are spelled in text, and which SAS formats mark a number as a date."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Literal

DAY = 86_400
SAS_EPOCH = -3653  # 1 January 1960, in days since 1970

_EPOCH = date(1970, 1, 1).toordinal()
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: month for month, name in enumerate(_NAMES.split(), 1) for length in (3, 4, 9)}
_TIME = r"(?:[T :](?:[01]?\d|2[0-3])(?::[0-5]\d){0,2}(?:[.,]\d+)? ?(?:[AP]M)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?)?"
_SPELLINGS = [
    re.compile(spelling + _TIME, re.ASCII | re.IGNORECASE)
    for spelling in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)\.?[-/ ]?(?P<month>[a-z]{3,9})[.,]?[-/ ]?(?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})" + _TIME, re.ASCII | re.IGNORECASE)

_SAS_DATETIME = re.compile(
    r"DATETIME|DATEAMPM|MDYAMPM|(?:[BE]|IS)8601(?:D[TNXZ]|LX)|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM[A-Z]*|EURDFDT"
)
_SAS_DATE = re.compile(
    r"DATE|(?:[BE]|IS)8601DA|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|WEEKDAT[EX]|WORDDAT[EX]"
    r"|JULIAN|JULDAY|DAY|DOWNAME|WEEKDAY|WEEK[UVW]|MONNAME|MONTH|QTRR?|YEAR|NLDATE[A-Z]*|EURDF[A-Z]+|MINGUO|NENGO"
)


def sas_unit(sas_format: str) -> Literal["days", "seconds"] | None:
    """What a number with this format counts from 1960, if it is a date or a date and time."""
    name = sas_format.strip().upper().rstrip("0123456789.")
    return "seconds" if _SAS_DATETIME.fullmatch(name) else "days" if _SAS_DATE.fullmatch(name) else None


def possible_days(text: str) -> tuple[int | None, int | None]:
    """Days since 1970 if the day is written before the month, and if after it. They differ only as in 01/02/2014."""
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(text):
            month = int(found["month"]) if found["month"].isdigit() else _MONTHS.get(found["month"].lower(), 0)
            days = _days(int(found["year"]), month, int(found["day"]))
            return days, days
    if found := _YEAR_LAST.fullmatch(text):
        one, other, year = map(int, found.groups())
        return _days(year, other, one), _days(year, one, other)
    return None, None


def is_date(text: str) -> bool:
    return possible_days(text) != (None, None)


def column_days(texts: Sequence[str]) -> list[int | None]:
    """Each text of a column as days since 1970; None where it is no date, or the column leaves its order open."""
    pairs = [possible_days(text) for text in texts]
    day_first = any(one is not None and other is None for one, other in pairs)
    month_first = any(one is None and other is not None for one, other in pairs)
    if day_first != month_first:
        return [pair[month_first] for pair in pairs]
    return [one if one == other else None for one, other in pairs]


def _days(year: int, month: int, day: int) -> int | None:
    try:
        return date(year, month, day).toordinal() - _EPOCH
    except ValueError:
        return None
