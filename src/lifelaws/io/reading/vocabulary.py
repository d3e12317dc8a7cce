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
    """'StartTime2' gives start, time and 2."""
    return set(fold(re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", header)).split())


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
    serial s_no sl_no sr_no unnamed_0 ردیف شماره nummer numéro probe 编号 序号 番号 번호 номер"""
)
PERSON_NAMES = _terms("patient subject participant animal name paciente paziente пациент بیمار")
DATE_WORDS = _terms("date dates datum fecha дата تاریخ 日期 日付")

# Any of these words in a header marks a property of the unit or of the test.
COVARIATE_WORDS = _terms(
    """sex gender male female group grp arm treatment treat trt rx therapy drug dose batch lot cohort age
    stage grade score ecog karno risk percent percentage pct
    race ethnicity site centre center hospital inst region city country
    location height bmi size length width diameter thickness mass kg lb lbs cm mm year temperature temp
    celsius kelvin stress strain load voltage volts kv mpa ksi hz rpm pressure humidity speed supplier
    vendor manufacturer brand model material design machine operator plant line shift level alter
    geschlecht gruppe behandlung therapie ort charge hersteller temperatur spannung sexe groupe traitement
    edad sexo grupo tratamiento idade tratamento età sesso gruppo trattamento temperatura leeftijd
    geslacht behandeling wiek płeć grupa leczenie yaş cinsiyet tedavi возраст пол группа лечение جنسیت جنس
    گروه سن درمان 年龄 性别 组别 治疗 年齢 性別 治療 나이 성별"""
)
COVARIATE_LABELS = _terms("m f male female man woman men women control placebo treated treatment drug")

# Headers of a count of units
COUNT_NAMES = _terms(
    """count counts freq frequency frequencies qty quantity number_in_state number_in_group häufigkeit
    anzahl stückzahl effectif effectifs fréquence quantité frecuencia cantidad frequência quantidade
    frequenza quantità aantal antal liczba adet frekans количество частота فراوانی تعداد 数量 频数 個数
    度数 빈도 개수"""
)
# Headers that are a count's in some files and a covariate's in others
VAGUE_COUNT_NAMES = _terms("n number units weight weights wt wts w nombre número")
COUNTING_WORDS = COUNT_NAMES | _terms("n no nb num number")
UNIT_WORDS = _terms("units items specimens samples parts observations obs cases patients subjects")
FAILURES_WORDS = _terms(
    "failure failures fail failed fails event events death deaths died dead ausfälle fallas fallos"
)
SURVIVAL_NAMES = _terms("survival surv reliability s km kaplan_meier survival_probability")
SURVIVORS_WORDS = _terms("withdrawn withdrawals lost removed unfailed surviving")
AT_RISK_NAMES = _terms(
    "n_risk nrisk at_risk n_at_risk number_at_risk no_at_risk num_at_risk risk_set lx survivors"
)

ENTRY_WORDS = _terms(
    """entry enter entered ageentry entrytime entryage truncation truncated trunc ltrunc tl tstart eintritt
    eintrittsalter entrée entrada ingresso ورود"""
)
EXIT_WORDS = _terms("exit stop tstop austritt austrittsalter sortie salida saída uscita خروج")
LOWER_WORDS = _terms(
    "lower left low l xl lo lb ltime untergrenze untere inférieure inferior inferiore gauche нижняя 下限"
)
UPPER_WORDS = _terms(
    "upper right high r u xr hi ub rtime obergrenze obere supérieure superior superiore droite верхняя 上限"
)
SURPYVAL_NAMES = _terms("x c n tl tr")
INSPECTION_WORDS = _terms("inspected inspection")
# These may head bounds, an entry and an exit, or two readings of a calendar.
START_WORDS = _terms("start begin from von beginn anfang début inicio desde inizio начало شروع 开始 開始")
END_WORDS = _terms("end finish to bis ende fin hasta fim fine конец پایان 结束 終了")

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
CENSORING_STEMS = tuple(
    _terms(
        """cens cnsr zens cenz gecens sansür suspen alive survived ценз سانسور
        删失 截尾 設限 打ち切 打切 중도절단"""
    )
)
# Headers that are an event column's if its labels are known ones
OUTCOME_NAMES = _terms("state result condition comment remark zustand état resultado")
# Headers under which 1 or yes means left-censored
LEFT_CENSORED_NAMES = _terms(
    """left_censored is_left_censored left_cens left_censor leftcensored lcens nondetect non_detect
    not_detected bdl blq below_lod below_loq below_limit below_detection below_detection_limit"""
)
NEGATIONS = _terms("no not non free without")

YES = _terms("true t yes y wahr ja vrai oui verdadero verdadeiro sí sim vero да истина بله بلی نعم")
NO = _terms("false f no n falsch nein faux non falso não нет ложь خیر نه لا")
FAILURE_WORDS = _terms(
    """failure failed fail f event dead death died deceased d observed uncensored exact
    complete relapse relapsed
    failures fracture fractured rupture ruptured cracked bruch défaillance défaillant panne guasto
    故障 失效 死亡 고장
    broken ausfall ausgefallen décès décédé falla fallo falha muerto отказ شکست خرابی خراب فوت مرگ فشل وفاة"""
)
CENSORED_WORDS = _terms(
    """censored censor cens c right_censored suspended suspension susp s alive a living
    survived running working
    unfailed no_failure non_failure unbroken intact runout run_out survivor surviving still_running in_service
    right r_censored durchläufer intakt
    withdrawn lost lost_to_follow_up no_event not_failed zensiert censuré vivant censurado
    vivo سانسور سانسور_شده
    سانسورشده زنده سالم"""
)
# These mean censored in an event column, but stand as often in other columns.
PASSING_WORDS = _terms("pass passed ok good p r")
LEFT_WORDS = _terms("left_censored l_censored leftcensored nondetect non_detect not_detected bdl blq")
INTERVAL_WORDS = _terms("interval interval_censored i_censored intervalcensored")
MISSING_WORDS = _terms("na n_a nan null none missing nil inf infinity")
INFINITY = {"inf", "+inf", "infinity", "∞"}

TOTAL_WORDS = _terms("total totals subtotal grand_total sum summe gesamt somme suma итого جمع مجموع جمع_کل")
SUMMARY_WORDS = TOTAL_WORDS | _terms(
    "mean average avg median sd std stdev std_dev variance min max minimum maximum count n mittelwert میانگین"
)
FOOTNOTE_WORDS = _terms("source sources note notes quelle fuente منبع")


def is_missing(cell: str) -> bool:
    """Empty, a placeholder such as '-' or 'NA', or a spreadsheet error such as '#DIV/0!'."""
    folded = fold(cell)
    return not folded or folded in MISSING_WORDS or bool(re.fullmatch(r"#[A-Z/0]+[!?]", cell))


def is_lost(cell: str) -> bool:
    """An infinite time is a survivor's, and to leave it out would bias a fit."""
    return is_missing(cell) and cell.lower() not in INFINITY


def mentions_censoring(header: str) -> bool:
    return any(word.startswith(CENSORING_STEMS) for word in words(header))
