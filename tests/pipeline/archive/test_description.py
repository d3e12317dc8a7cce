"""What an archive says of itself. `.ci/metadata` checks the same files with each format's own tools."""

import json
import re
import shutil
import subprocess
from html import unescape
from urllib.parse import unquote

import pytest
import yaml
from markdown_it import MarkdownIt

from lifelaws.errors import InputError
from lifelaws.pipeline.archive.citations import bibtex, citation_file, crate_file, zenodo_file
from lifelaws.pipeline.archive.manifest import Manifest
from lifelaws.pipeline.archive.pages import readme
from lifelaws.pipeline.archive.work import described
from lifelaws.pipeline.config.validation import validated

ORCID = "0000-0002-1825-0097"  # ORCID's own example
AWKWARD = r"# 50% of $x$ & {pumps <b>A</b> \input{/x} ``` [a](b) *c*: 'é' پایان‌نامه"


def study(name="s", **keys):
    return {"name": name, "data": [1, 2, 4], "models": "weibull", **keys}


def work(*studies, **top):
    return described(validated({"studies": list(studies) or [study()], **top}))


def formats(one):
    crate = json.loads(crate_file(one, "2030-01-02T00:00", {"config.yaml": b"", "a b#é.csv": b"1"}, []))
    entities = {entity["@id"]: entity for entity in crate["@graph"]}
    return yaml.safe_load(citation_file(one)), json.loads(zenodo_file(one)), entities


def test_each_format_describes_the_study_and_cites_the_tool():
    authors = [
        {"name": "Doe, Jo", "orcid": f"https://orcid.org/{ORCID}", "affiliation": "A"},
        {"organisation": "B, C"},
    ]
    one = work(study(title="Pumps", authors=authors, licence="cc by 4.0", abstract="One\nline.\n\nTwo."))
    cff, zenodo, crate = formats(one)
    assert cff["title"] == zenodo["title"] == crate["./"]["name"] == "Pumps"
    assert cff["license"] == zenodo["license"] == crate[crate["./"]["license"]["@id"]]["name"] == "CC-BY-4.0"
    assert cff["abstract"] == crate["./"]["description"] == "One line.\n\nTwo."
    assert [author.get("family-names") or author["name"] for author in cff["authors"]] == ["Doe", "B, C"]
    assert zenodo["creators"] == [{"name": "Doe, Jo", "affiliation": "A", "orcid": ORCID}, {"name": "B, C"}]
    assert [crate[link["@id"]]["@type"] for link in crate["./"]["author"]] == ["Person", "Organization"]
    assert [unquote(link["@id"]) for link in crate["./"]["hasPart"]] == ["config.yaml", "a b#é.csv"]
    assert cff["references"][0]["title"].startswith("lifelaws") and "lifelaws" in zenodo["references"][0]
    assert "author = {Doe, Jo and {B, C}}" in bibtex(one, "2030") and "@misc{lifelaws," in bibtex(one, "2030")
    assert list(one.gaps()) == []


def test_nothing_is_invented():
    cff, zenodo, crate = formats(work())
    assert cff["authors"] == [{"name": "Author not stated"}] and "license" not in cff
    assert not {"creators", "license", "doi"} & zenodo.keys() and zenodo["access_right"] == "closed"
    assert "author" not in crate["./"] and "author" not in re.findall(r"(\w+) =", bibtex(work(), "2030"))[:3]
    assert "no authors or licence or abstract" in next(work().gaps())


def test_top_level_keys_describe_the_whole_and_nobody_loses_credit():
    first = study("a", title="A", authors=["Roe, Al", {"name": "Doe, Jo", "orcid": ORCID}], abstract="On A.")
    whole = work(first, study("example"), authors="Doe, Jo", licence="MIT")
    assert (whole.title, whole.abstract, whole.licence) == ("A", ["On A."], "MIT")
    assert [(one.name, one.orcid) for one in whole.authors] == [("Doe, Jo", ORCID), ("Roe, Al", "")]
    whole = work(first, title="Thesis", abstract="All.")
    assert (whole.title, whole.abstract) == ("Thesis", ["All."])


def test_a_licence_is_never_widened_in_silence():
    assert work(study(licence="CC0-1.0"), licence="MIT").licence == "CC0-1.0"
    mixed = work(study("a", licence="CC0-1.0"), study("b"), licence="MIT")
    assert mixed.licence == "" and formats(mixed)[1]["access_right"] == "closed"
    assert "different licences" in " ".join(mixed.gaps())
    assert "so also for: b." in " ".join(work(study("a", licence="MIT"), study("b")).gaps())
    words = work(licence="All rights reserved")
    assert "license" not in formats(words)[0] and "All rights reserved" in formats(words)[0]["message"]
    assert "in words" in " ".join(words.gaps())


@pytest.mark.parametrize(
    ("author", "message"),
    [
        ({"name": "A", "orcid": "0000-0002-1825-0098"}, r"authors\[0\].orcid: .* check digit"),
        ({"name": "A", "orcid": "1825"}, "four groups"),
        ({"affiliation": "A"}, "give either"),
        (" ", "it is empty"),
    ],
)
def test_a_faulty_author_is_refused(author, message):
    with pytest.raises(InputError, match=message):
        work(authors=[author])


@pytest.fixture
def awkward():
    return work(title=AWKWARD, abstract=AWKWARD, authors=[AWKWARD, "Bread and Butter, Al}"], licence=AWKWARD)


def test_text_stays_text(awkward):
    cff, zenodo, crate = formats(awkward)
    assert cff["title"] == cff["authors"][0]["name"] == zenodo["title"] == crate["./"]["name"] == AWKWARD
    assert "<b>" not in zenodo["description"] + zenodo["notes"] and AWKWARD in unescape(zenodo["description"])
    page = readme(awkward, Manifest(files={"a": "0"}), [], {}, bibtex(awkward, "2030")).decode()
    shown = MarkdownIt().render(page)
    assert unescape(re.findall("<h1>(.*)</h1>", shown)[0]) == AWKWARD and shown.count("<h1>") == 1
    assert "<b>" not in shown and unescape(shown).count(AWKWARD) == 4 and shown.count("<pre>") == 3


@pytest.mark.skipif(not shutil.which("bibtex"), reason="needs BibTeX")
def test_latex_prints_the_entries(awkward, tmp_path):
    latin = re.sub("[\u0600-\u06ff\u200c]", "", bibtex(awkward, "2030"))  # pdfLaTeX has no font for Persian
    symbols = bibtex(work(title='The "α-power" law'), "2031").split("\n\n")[0]
    (tmp_path / "a.bib").write_text(latin + symbols, "utf-8")
    body = r"\nocite{*}\bibliographystyle{plain}\bibliography{a}"
    (tmp_path / "a.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    for program in ("pdflatex -halt-on-error", "bibtex", "pdflatex -halt-on-error"):
        subprocess.run([*program.split(), "a"], cwd=tmp_path, check=True, capture_output=True)
    assert "Warning" not in (tmp_path / "a.blg").read_text(errors="replace")
    assert (tmp_path / "a.bbl").read_text("utf-8").count(r"\bibitem") == 3


def test_a_licence_does_not_pass_to_the_study_of_another_author():
    mine = study("a", authors="Doe, Jo", licence="CC0-1.0")
    assert work(mine, study("b", authors="Doe, Jo"), study("example")).licence == "CC0-1.0"
    both = work(mine, study("b", authors="Roe, Al"))
    cff, zenodo, _ = formats(both)
    assert "license" not in cff and zenodo["access_right"] == "closed"
    manifest = Manifest.model_construct(lifelaws="1", python="3.11.0", system="Linux")
    page = readme(both, manifest, [], {}, "").decode()
    assert re.search(r"By Roe, Al\s+Licence: none is stated", page)


def test_two_names_in_one_entry_are_asked_about():
    assert any("one person" in gap for gap in work(authors="Jo Doe, Al Roe").gaps())
    assert not any("one person" in gap for gap in work(authors=["van Doe, Jo", "Roe, Al B."]).gaps())


def test_an_unseen_character_does_not_split_a_word():
    assert work(title="Zuver\u00adlässig\u200ekeit\nvon\u00a0Pumpen").title == "Zuverlässigkeit von Pumpen"


def test_bibtex_keeps_names_in_every_script():
    names = ["王, 小明", "Иванова, Анна", "Παππάς, Νίκος", "Nguyễn, An"]
    entry = bibtex(work(authors=names, title='The "α-power" law'), "2030")
    assert f"author = {{{' and '.join(names)}}}" in entry and r"The “\ensuremath{\alpha}-power” law" in entry
