"""The words that people use in headers, event columns and summary rows."""

import re
import unicodedata

_ARABIC_TO_PERSIAN = str.maketrans("يىك", "ییک")


def fold(text: str) -> str:
    """Spelling without case, accents or punctuation: 'Durée_de-vie' gives 'duree de vie'."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", bare.translate(_ARABIC_TO_PERSIAN)))


def stem(header: str) -> str:
    """A header without its bracketed unit: 'Time (h)' gives 'time'."""
    return fold(re.split(r"[(\[]", header)[0])


def words(header: str) -> set[str]:
    return set(fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)).split())


def _terms(text: str) -> frozenset[str]:
    return frozenset(fold(term) for term in text.split())


TIME_NAMES = _terms(
    """time times t lifetime lifetimes life duration futime stime survtime ttf tbf failure_time failure_times
    survival_time time_to_failure time_to_event zeit dauer lebensdauer temps durée tiempo duración tempo czas
    süre zaman waktu время زمان مدت عمر طول_عمر زمن الزمن الوقت 时间 時間 시간"""
)
TIME_UNITS = _terms(
    """seconds minutes hours hrs days weeks months years cycles km miles revolutions stunden tage heures jours
    horas días ساعت روز ماه"""
)
UNITS = TIME_UNITS | _terms(
    "s sec ms min h hr hour d day wk week mo month y yr yrs year mpa gpa kv mm unit units"
)
INDEX_NAMES = _terms(
    """id index idx no nr num obs observation row rownames i rank unit item subject patient
    case sample specimen
    serial s_no sl_no sr_no unnamed_0 ردیف شماره"""
)
COVARIATE_NAMES = _terms("sex gender group arm treatment trt rx batch جنسیت گروه")
COUNT_NAMES = _terms("count counts freq frequency qty quantity number_in_state häufigkeit فراوانی تعداد")

# Headers under which 1 or yes means failure
EVENT_NAMES = _terms(
    """event events status delta δ fustat dead death died failed failure fail observed uncensored ereignis
    ausfall statut événement estado evento falla falha статус событие وضعیت رویداد پیشامد رخداد الحالة"""
)
# Headers that mark an event column, but leave open which code is the failure
VAGUE_EVENT_NAMES = _terms("outcome indicator")
# Headers under which yes means censored
CENSORED_NAMES = _terms(
    "censored is_censored right_censored suspended alive survived zensiert censuré censurado"
)
CENSORING_STEMS = ("cens", "cnsr", "zens", "suspen", "alive", "survived", "ценз", "سانسور")
NEGATIONS = _terms("no not non free without")

YES = _terms("true t yes y wahr ja vrai oui verdadero verdadeiro sí sim vero да истина بله بلی نعم")
NO = _terms("false f no n falsch nein faux non falso não нет ложь خیر نه لا")
FAILURE_WORDS = _terms(
    """failure failed fail f event dead death died deceased d observed uncensored exact
    complete relapse relapsed
    broken ausfall ausgefallen décès décédé falla fallo falha muerto отказ شکست خرابی خراب فوت مرگ فشل وفاة"""
)
CENSORED_WORDS = _terms(
    """censored censor cens c right_censored suspended suspension susp s alive a living
    survived running working
    withdrawn lost lost_to_follow_up no_event not_failed zensiert censuré vivant censurado
    vivo سانسور سانسور_شده
    سانسورشده زنده سالم"""
)
MISSING_WORDS = _terms("na n_a nan null none missing nil inf infinity")

TOTAL_WORDS = _terms("total totals subtotal grand_total sum summe gesamt somme suma итого جمع مجموع جمع_کل")
SUMMARY_WORDS = TOTAL_WORDS | _terms(
    "mean average avg median sd std stdev std_dev variance min max minimum maximum count n mittelwert میانگین"
)
FOOTNOTE_WORDS = _terms("source sources note notes quelle fuente منبع")


def is_missing(cell: str) -> bool:
    """Empty, a placeholder such as '-' or 'NA', or a spreadsheet error such as '#DIV/0!'."""
    folded = fold(cell)
    return not folded or folded in MISSING_WORDS or bool(re.fullmatch(r"#[A-Z/0]+[!?]", cell))


def mentions_censoring(header: str) -> bool:
    return any(word.startswith(CENSORING_STEMS) for word in words(header))
