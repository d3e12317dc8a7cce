"""Users' files of printed numbers, as they have them."""

import pytest

from lifelaws.audit.transcription import read_printed
from lifelaws.audit.vocabulary import Vocabulary
from lifelaws.errors import InputError
from lifelaws.inference.entry import Entry
from lifelaws.study.naming import Look, Naming

ENTRIES = list(map(Entry, ("weibull", "marshall_olkin(weibull)", "nadarajah_haghighi", "gompertz")))
LOOK = Look(
    {
        "marshall_olkin(weibull)": Naming("MOW", {"shape": "kappa", "scale": "b"}),
        "nadarajah_haghighi": Naming("Löwe"),
        "gompertz": Naming(symbols={"alpha": "beta", "beta": "c"}),
    }
)
PLAIN = "model,quantity,printed\nweibull,shape,1.410\nweibull,loglik,-152.44\n"


@pytest.fixture
def read(tmp_path):
    def cells(content, datasets=None, encoding="utf-8"):
        file = tmp_path / "printed.csv"
        file.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_printed(str(file), Vocabulary(ENTRIES, LOOK, datasets or {"yarn": []}, ["mps"]))

    return cells


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (PLAIN.replace("\n", "\r\n"), "utf-8-sig"),
        (PLAIN.replace("\n", "\r"), "utf-8"),
        (PLAIN.replace(",", "\t"), "utf-16"),
        ("sep=;\n" + PLAIN.replace(",", ";").replace(".", ","), "cp1252"),
        ('model,quantity,printed\nweibull,shape,"1,410"\nweibull,loglik,"-152,44"', "utf-8"),
        (
            "Table 2\n\n Printed , Model,Quantity,x\n1.410,Weibull,Shape,é\n#\n-152.44,weibull,logL,\n,,,",
            "latin-1",
        ),
        (PLAIN.replace("1.410", "۱٫۴۱۰").replace("-", "−"), "utf-8"),
    ],
)
def test_layouts_give_the_same_digits(read, content, encoding):
    assert read(content, encoding=encoding) == read(PLAIN)
    assert [cell.printed for cell in read(PLAIN)] == ["1.410", "-152.44"]


def test_a_workbook(read, tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for row in (
        ["model", "quantity", "printed"],
        ["weibull", "shape", "1.410"],
        ["weibull", "loglik", -152.44],
    ):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert read((tmp_path / "book.xlsx").read_bytes()) == read(PLAIN)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("MOW,p,2.5×10^-3", ("marshall_olkin(weibull)", "p", "2.5e-3")),
        ("lo\u0308we,lam,2", ("nadarajah_haghighi", "lam", "2")),
        ("nh,lambda,0.0014", ("nadarajah_haghighi", "lam", "0.0014")),
        ("Nadarajah-Haghighi,α,2.9", ("nadarajah_haghighi", "alpha", "2.9")),
        ("weibull,SE(shape),.21", ("weibull", "shape_se", ".21")),
        ("weibull,-2 log L,304.9", ("weibull", "deviance", "304.9")),
        ("weibull,-loglik,152.4", ("weibull", "neg_loglik", "152.4")),
        ("weibull,K-S p-value,< 0.001", ("weibull", "ks_p", "<0.001")),
        ('weibull,AIC,"1,308.9"', ("weibull", "aic", "1308.9")),
        ("MOW,κ,2", ("marshall_olkin(weibull)", "shape", "2")),
        ("MOW,kappa_se,2", ("marshall_olkin(weibull)", "shape_se", "2")),
        ("gompertz,beta,2", ("gompertz", "beta", "2")),
        ("gompertz,β,2", ("gompertz", "alpha", "2")),
        ("weibull,CAIC,", ("weibull", "aicc", "")),
    ],
)
def test_names_and_numbers_as_papers_write_them(read, row, expected):
    (cell,) = read(f"model,quantity,printed\n{row}")
    assert (cell.model, cell.quantity, cell.printed) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("weibul,shape,1", "row 2: the study has no model 'weibul'. Did you mean 'weibull'"),
        ("gamma,shape,1", "Add it to the study's `models`"),
        ("weibull,alpha,1", "unknown quantity 'alpha'. The parameters of weibull are shape, scale"),
        ("weibull,shape,1,41", "decimal comma"),
        ('weibull,shape,"1,410"', "may be 1410 or 1.410"),
        ("weibull,shape,1.41 (0.21)", "its own row"),
        ("weibull,shape,1.41 2", "not a number"),
        ("weibull,shape,1e999", "not a number"),
        ("weibull,shape,<2", "only a p-value"),
        ("weibull,shape,1\nweibull,Shape,2", "row 3: shape of weibull is given in row 2"),
        (",shape,1", "the model is missing"),
        ("", "no numbers"),
    ],
)
def test_mistakes_are_named(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"model,quantity,printed\n{rows}")


def test_a_decimal_comma_does_not_slip_into_the_next_column(read):
    with pytest.raises(InputError, match="decimal comma"):
        read("model,quantity,printed,note\nweibull,shape,1,41")


@pytest.mark.parametrize(
    "content", ["", "shape,scale\n1,2", "model,quantity,value\nweibull,aic,2", b"%PDF-1.7", bytes(range(256))]
)
def test_other_files_are_refused(read, content):
    with pytest.raises(InputError, match=r"printed\.csv: (it needs a header|this is not text)"):
        read(content)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Distribution,κ̂,$\\hat{b}$,p,-ℓ\nMOW,1.5,2.0,3,152.4", "shape=1.5 scale=2.0 p=3 neg_loglik=152.4"),
        ("model,p,K-S,p\nMOW,3.0,0.14,0.67", "p=3.0 ks=0.14 ks_p=0.67"),
        (
            "model,shape (SE),KS (p-value)\nweibull,1.4 (0.2),0.14 (<0.01)",
            "shape=1.4 shape_se=0.2 ks=0.14 ks_p=<0.01",
        ),
        (
            "model,shape,SE,lower,upper\nweibull,1.4,0.2,1.0,1.8",
            "shape=1.4 shape_se=0.2 shape_lower=1.0 shape_upper=1.8",
        ),
        (
            "model,α,λ,AIC\nnh,2.9,0.01,310.6\n,(1.1),(0.02),",
            "alpha=2.9 lam=0.01 aic=310.6 alpha_se=1.1 lam_se=0.02",
        ),
        ("Table 2; fits\nmodel;shape;p;W*;Rank\nweibull;1,41;–;?;2", "shape=1.41 w_star="),
        ("model,LR,p-value\nMOW vs Weibull,3.1,0.08", "lr=3.1 lr_p=0.08"),
        ("model,LR,df,p-value\nMOW vs Weibull,7.1**,1,0.008", "lr=7.1 lr_p=0.008"),
        ("model,$beta$,c\ngompertz,2.5×10^(-3),2.0", "alpha=2.5e-3 beta=2.0"),
    ],
)
def test_a_row_for_each_model(read, table, expected):
    assert " ".join(f"{cell.quantity}={cell.printed}" for cell in read(table)) == expected


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("model,shape,p\nweibull,1.4,2.0", "row 2: unknown quantity 'p'"),
        ("model,α\nweibull,1.4", "`symbols` can give it the paper's letter"),
        ("model,beta\ngompertz,1.4", "is the symbol of alpha"),
        ("model,shape,scale\nweibull,1,41", "decimal comma"),
        ("model,shape,\nweibull,1.4,2.0", "no heading"),
        ("model,AIC\nweibull,1.4 (2.0)", "aic has neither"),
        ("model,method,shape\nweibull,LSE,1.4", "Add it to the study's `estimators`"),
        ("model,KS,p-value\nweibull,0.1,>0.25", "Only an upper bound"),
        ("model,LR\ngompertz,1.4", "needs another of the study's `models`"),
        ("model,against,LR\nweibull,gompertz,1.4", "known to lie within"),
        ("model,method,LR\nweibull,MPS,1.4", "needs maximum likelihood"),
        ("model,shape\nweibull,1.4\n,1.5", "row 3: shape of weibull is given in row 2"),
    ],
)
def test_mistakes_in_such_a_table_are_named(read, table, message):
    with pytest.raises(InputError, match=message):
        read(table)


def test_several_data_sets(read):
    datasets = {"yarn": [], "pumps": ["Pump lives"]}
    cells = read("data,model,quantity,printed\nyarn,weibull,aic,1\npump lives,weibull,aic,2", datasets)
    assert [cell.dataset for cell in cells] == ["yarn", "pumps"]
    with pytest.raises(InputError, match="a column `data` must name one of yarn, pumps"):
        read(PLAIN, datasets)
    with pytest.raises(InputError, match="no data set 'yarns'"):
        read("data,model,quantity,printed\nyarns,weibull,aic,1", datasets)
