"""The words with which tables mark a result, a void row or a summary."""

import re
import unicodedata
from functools import lru_cache

# Not yes, no, 1 or 0, which could as well say whether a fault was found.
GO = frozenset({"go", "pass", "passed", "ok", "good", "io"})
NO_GO = frozenset({"nogo", "fail", "failed", "nok", "notok", "ng", "bad", "nio"})


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


REJECTED = NO_GO | _words(
    "reject rejected scrap scrapped nonconforming nonconforme rebut ausschuss брак 不合格"
)
"""The words that reject a piece under any heading."""
NOT_PASSED = REJECTED | _words(
    "undecided rework hold onhold blocked quarantine quarantined out oot outoftolerance f"
    " nacharbeit gesperrt schlecht"
)
VALID = GO | _words(
    "valid active accept accepted approved released complete completed done measured conforming"
    " in intolerance gültig gut valide годен"
)
VOID = _words(
    "void voided invalid deleted withdrawn cancelled canceled excluded superseded abandoned"
    " aborted notmeasured ungültig storniert gelöscht annulé anulado"
)
YES = _words("yes y true 1 x ja wahr oui да")
NO = _words("no n false 0 nein falsch non нет")

PEOPLE = re.compile("operator|inspector|appraiser|checked|user|name|pr.+fer|bediener|^by|^who")
"""Matches the heading of a column of people, in which Max or Ng is a name."""
MASTER = re.compile("(master|meister|ref|referen(ce|z)|setup)(value|size|wert|piece|part|teil)?")
SUMMARY = re.compile(
    "(part|grand|overall)?(average|avg|mean|range)|median|min(imum)?|max(imum)?|[xrs]bar|sigma|"
    "stde?v|stddev|standarddeviation|dev(iation)?|sum|(sub|grand)?totals?|[cp]pk|"
    "nom(inal)?(value|size)?|target|designvalue|[ul][scw]l|(upper|lower)(spec)?(limit)?|"
    "(lim|limit|grenze|grenzwert)[12]?|"
    "(upper|lower|plus|minus)?tol(erance)?|outtol|spec(ification)?|"
    "mittel(wert)?|summe|gesamt|spannweite|soll(wert|mass)?|nennmass|toleranz|[ou](gw|tg|eg|sg)|"
    "moyenne|итого|среднее|номинал"
)


@lru_cache(maxsize=4096)
def normalise(text: str) -> str:
    """A word or heading without case, spaces or punctuation: `Di,ch` is `D_i_ch`."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


@lru_cache(maxsize=4096)
def opening_word(remark: str) -> str:
    """What a remark such as "NOK - burr" or "void: dirty" begins with, normalised."""
    return normalise(re.split(r"(?<=.)(?:[:,;(]| [-–]|[-–] )", remark)[0])


def is_rule(cell: str) -> bool:
    """Whether a cell is empty, or only a line such as `-`, `[-]` or `=====`."""
    return not cell.strip("-–—=_ []()")


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
