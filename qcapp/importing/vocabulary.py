"""The words that people use for statuses, units and column headers."""

import re
import unicodedata

from qcapp.importing.options import Role


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


FAILED = _words(
    "f, fail, fails, failed, failure, failures, broken, broke, dead, died, event, fractured,"
    " fracture, bad, nok, ng, exact, uncensored, ausfall, ausgefallen, defekt, fallo, falla,"
    " défaillance, panne"
)
SURVIVED = _words(
    "s, c, susp, suspend, suspended, suspension, suspensions, censored, right censored, rc, "
    "survived, survive, survivor, survivors, surviving, survival, running, still running, runout, "
    "run out, runouts, alive, working, still working, operating, in service, intact, unfailed, "
    "not failed, no failure, no fail, did not fail, ok, pass, passed, removed, withdrawn, "
    "censor, good, p, zensiert, überlebt, intakt, censuré, censurado, suspendu, suspendido"
)
# Words that any check could use, which say nothing of a life test by themselves.
GRADES = _words("ok, nok, ng, good, bad, pass, passed, p, fail")
YES = _words("1, true, yes, y, x, t, ja, oui, wahr, vrai, sí, si")
NO = _words("0, false, no, n, nein, non, falsch, faux")
OPEN_END = _words(", *, ., -, –, —, na, n/a, nan, null, none, inf, +inf, -inf, infinity, ∞, -∞")
SURVIVOR_REMARK = re.compile(
    r"\b(suspen|censor|surviv|still (run|work|in|ok)|running|run-? ?out|(not|no|never|n't) fail|"
    r"unfailed|withdrawn)",
    re.IGNORECASE,
)
CUT_OFF = re.compile(r"cut[- _]?off|as of|as at", re.IGNORECASE)
FAILURE_TIME_HEADER = re.compile(r"fail|ttf", re.IGNORECASE)
DATE_HEADER = re.compile(r"date\b|datum|in.service$|installed", re.IGNORECASE)
TOTAL_ROW = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt)\b", re.IGNORECASE)
# These could also be a name or a status, so they count only at the foot of a table.
SUMMARY_ROW = re.compile(
    r"(average|avg|mean|mittelwert|median|min(imum)?|max(imum)?|count|std(ev)?|sd|st\.? ?dev|"
    r"standard dev\w*|mt[bt]f|sample size|number of|failures|suspensions|survivors)\b|n ?[:=]?$",
    re.IGNORECASE,
)
REMARK_ROW = re.compile(
    r"#(?![0-9]|[A-Z/0]+[!?]?$)|//|```|(notes?|source|remarks?|end of)\b", re.IGNORECASE
)

UNITS = {
    spelling: unit
    for unit, spellings in {
        "h": "h, hr, hrs, hour, hours, std, stunden, heures, horas",
        "min": "min, mins, minute, minutes",
        "s": "s, sec, secs, second, seconds",
        "ms": "ms",
        "days": "d, day, days, tage, jours",
        "weeks": "wk, wks, week, weeks",
        "months": "mo, month, months",
        "years": "y, yr, yrs, year, years",
        "cycles": "cyc, cycle, cycles, zyklen",
        "kcycles": "kcycles",
        "km": "km",
        "miles": "mi, mile, miles",
        "revolutions": "rev, revs, revolutions",
        "operations": "ops, operations",
        "MPa": "mpa",
        "GPa": "gpa",
        "kN": "kn",
        "N": "n",
        "psi": "psi",
        "ksi": "ksi",
        "mm": "mm",
        "kg": "kg",
        "V": "v",
        "kV": "kv",
    }.items()
    for spelling in _words(spellings)
}
_UNIT_WORDS = "|".join(spelling for spelling in UNITS if len(spelling) > 2 or spelling in "h hr km")
_TIME = (
    r"times?|life|lives|lifetimes?|ttf|age|duration|mileage|distance|runtime|zeit|lebensdauer|"
    rf"laufzeit|durée|temps|tiempo|{_UNIT_WORDS}"
)
_FAILURE = r"fail|failed|failures?|events?"
_SURVIVOR = (
    r"surviv\w*|suspen\w*|censored|running|run ?outs?|unfailed|not failed|removed|removals|"
    r"withdrawn|passed|still working"
)
_NUMBER_OF = r"(number|no|n|num|count|qty|quantity|units)( of)?"
_THINGS = r"units?|items?|parts|pcs|pieces|samples|specimens|devices"
_START = r"lower|start|from|left|begin|last (inspect|seen|ok|good)\w*"
_END = r"upper|end|to|right|stop|until"
_OF_AN_END = rf"( (bound|end|of interval|interval|date|inspection|{_TIME}))*$"
_STATUS = r"status|state|censor|censoring|cens|code|outcome|result|delta|indicator|condition"

# The first pattern that a header matches gives its meaning.
_HEADERS = [
    (re.compile(pattern), meaning)
    for pattern, meaning in (
        (r"\b(limit|lsl|usl|nominal|target|tolerance)\b", "setting"),
        (rf"\btruncat|^(?=.*\bentry\b).*\b({_TIME})\b", Role.ENTRY),
        (rf"^({_NUMBER_OF} ({_FAILURE})|({_FAILURE}) (count|qty|units))$", Role.FAILURE_COUNT),
        (rf"^({_NUMBER_OF} ({_SURVIVOR})|({_SURVIVOR}) (count|qty|units))$", Role.SURVIVOR_COUNT),
        (r"^(state end|end) time$", "end time"),
        (rf"^(interval |time )?({_START}){_OF_AN_END}", Role.LOWER),
        (rf"^(interval |time )?({_END}){_OF_AN_END}", Role.UPPER),
        (rf"\b({_STATUS}|f s|f c|f or s|zustand)\b(?! (time|hours))", Role.STATUS),
        (rf"^s$|^(?!.*\b(failures?|running (time|hours))\b).*\b({_SURVIVOR})\b", "survivors"),
        (rf"^(is |has )?({_FAILURE}|f)( flag)?$", "failures"),
        (rf"\b({_TIME}|failed (at|after)|nf)\b|^t s$", Role.TIME),
        (rf"^(({_THINGS}) )?(counts?|qty|quantity|freq|frequency)( ({_THINGS}))?$", Role.COUNT),
        (rf"^(({_NUMBER_OF}|of) ({_THINGS}|in state)|pcs|pieces|stück|anzahl)$", Role.COUNT),
        (r"^(n|number|no|units|num|amount|weight|)$", "count or serial"),
        (r"\b(supplier|vendor|lot|batch|group|manufacturer|lieferant|charge)\b", Role.GROUP),
        (
            r"\b(serial|s n|sn|id|no|nr|number|index|row|entry|sample|specimen|unit|item)\b",
            "serial",
        ),
        (r"\b(part|obs)\b", "serial"),
        (r"\b(values?|measure\w*|actual|strength|data|x|t|reading|wert)\b", "value"),
    )
]
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


def folded(text: str) -> str:
    """Lower case, with punctuation as single spaces."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    return " ".join(re.sub(r"[\W_]+", " ", text.casefold()).split())


def _bare(header: str) -> str:
    return folded(_BRACKETS.sub(" ", header)) or folded(header)


def meaning(header: str) -> str | None:
    """A Role, or a word for a header that needs the column's contents to settle its role."""
    if not header or len(header) > 80:
        return None
    bare = _bare(header)
    found = next((meaning for pattern, meaning in _HEADERS if pattern.search(bare)), None)
    timed = any(folded(inside) in UNITS for inside in _BRACKETS.findall(header))
    return "value" if found is None and timed else found


def unit_in(header: str) -> str:
    for inside in _BRACKETS.findall(header):
        if inside.strip() and not re.search(r"[=?]", inside) and len(inside) <= 30:
            return UNITS.get(folded(inside), " ".join(inside.split()))
    words = folded(header).split()
    for place, word in enumerate(words):
        if re.fullmatch(_UNIT_WORDS, word):
            multiple = {"thousand", "thousands", "million", "millions", "k", "1000"} & set(
                words[:place]
            )
            return " ".join([*multiple, UNITS[word]])
    return ""


def failed_code_in(header: str) -> str | None:
    """The code that means failed, "1" or "0", where the header says so outright."""
    for code, text in re.findall(r"\b([01]) ?[=:] ?([^\W\d]+(?: [^\W\d]+)?)", header):
        if folded(text) in FAILED | SURVIVED:
            return code if folded(text) in FAILED else "10"[int(code)]
    bare = re.sub(r"^(is|has|was) | (flag|indicator)$", "", _bare(header))
    if len(bare) <= 2 or bare == "censor" or bare not in FAILED | SURVIVED:
        return None
    reversed_codes = bool(re.search(r"0 ?[=:] ?(yes|true)|1 ?[=:] ?(no|false)", header.casefold()))
    return "1" if (bare in FAILED) != reversed_codes else "0"
