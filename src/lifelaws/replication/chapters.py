"""What the notebooks in paper/ show, from cached results alone. No number or winner is typed."""

from contextlib import chdir
from pathlib import Path

from lifelaws import __version__
from lifelaws.audit import wording
from lifelaws.audit.formulas.report import formula_blocks
from lifelaws.audit.tables import fits_table, numbers_table
from lifelaws.audit.verdicts import Finding, Verdict
from lifelaws.errors import InputError
from lifelaws.inference.diagnose.wording import listed
from lifelaws.io.artifacts import read_csv
from lifelaws.io.data_record import DataRecord
from lifelaws.io.serialisation import read_record
from lifelaws.laws.catalogue import family
from lifelaws.laws.user_defined.definition import define_all
from lifelaws.render.blocks import (
    bullets,
    heading,
    paragraph,
    saved_figure,
    saved_table,
    standing_notes,
    table_block,
)
from lifelaws.render.notebook import Markdown
from lifelaws.render.text import cite, literal, ref
from lifelaws.replication import answers, prose
from lifelaws.replication.answers import label
from lifelaws.replication.audit_record import Audit
from lifelaws.replication.first_page import paper_blocks
from lifelaws.replication.fit_tables import HELD_NOTE, LOCAL_NOTE
from lifelaws.replication.paper import OPTIMISER_TABLES
from lifelaws.replication.registry import PAPERS
from lifelaws.replication.simulation_tables import functions_table
from lifelaws.simulation.optimisers import CONVERGED
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.prose.methods import methods_blocks
from lifelaws.study.prose.models import law_blocks
from lifelaws.study.prose.references import data_citation
from lifelaws.study.simulation_summary import Summary
from lifelaws.study.table_marks import MARK_NOTES
from lifelaws.study.tables.simulations import UNSTABLE_NOTE

_CACHE = "results/cache/audit.json"
_CORRECTED_TABLES = {
    "ranking": "ranks the models",
    "goodness": "tests their fit",
    "nested": "tests them against their sub-models",
    "estimates": "gives the estimates",
}


def _joined(*blocks: str) -> Markdown:
    return Markdown("\n\n".join(filter(None, blocks)))


class Report:
    """The audit of the project whose paper/ folder is, or is in, the working directory."""

    def __init__(self) -> None:
        roots = [folder for folder in (Path(), Path("..")) if (folder / _CACHE).is_file()]
        if not roots:
            raise InputError("there are no results yet: run `snakemake --cores 8` in the project's folder")
        self.root = roots[0]
        self.results = self.root / "results"
        self.audit = read_record(Audit, self.root / _CACHE)
        for found in self.audit.papers.values():
            define_all(found.paths.laws)

    def figure(self, stem: str, label: str = "") -> str:
        return saved_figure(self.results / stem, self.root / "paper", label)

    def findings(self) -> Markdown:
        blocks, tables = [], answers.table_answers(self.audit)
        for name, found in self.audit.papers.items():
            paper = PAPERS[name]
            blocks += paper_blocks(name, paper, found, [one for one in tables if one.paper == paper.short])
            if found.departures:
                lead = f"The config no longer matches the design of the {paper.title} paper:"
                blocks.append(paragraph(lead, literal("; ".join(found.departures)) + "."))
        return _joined("::: compact", *blocks, ":::")  # in smaller type, so that a PDF has it on one page

    def answer(self) -> Markdown:
        numbers = [one for found in self.audit.papers.values() for one in found.findings.numbers]
        totals = paragraph(
            f"{ref(self.results / 'audit/verdicts')} shows the verdicts table by table.",
            "One long table dominates their total.",
            wording.number_counts(numbers),
        )
        return _joined(
            table_block(answers.claims_table(self.audit), "claims"),
            table_block(answers.tables_table(self.audit), "tables"),
            totals,
            self.figure("audit/verdicts"),
        )

    def conclusions(self) -> Markdown:
        akaike, stute = (cite(key, brackets=True) for key in ("akaike1974", "stute1993"))
        text = paragraph(
            f"AIC {akaike} charges a model for its parameters, which the log-likelihood does not.",
            f"The bootstrap {stute} allows for their estimation, which classical p-values do not.",
            f"{ref('our-view')} applies both to every paper, whether it uses them or not.",
        )
        return _joined(text, table_block(prose.conclusions_table(self.audit), "our-view"))

    def rules(self) -> Markdown:
        parts = {
            "Claims": prose.CLAIM_RULES,
            "Numbers": [*wording.VERDICT_RULES, *prose.MORE_VERDICT_RULES, wording.GAP_RULE],
            "Printed estimates": wording.POINT_KIND_RULES,
            "Formulas": prose.FORMULA_RULE_SENTENCES,
        }
        blocks = [block for name, rules in parts.items() for block in (heading(3, name), bullets(rules))]
        marks = standing_notes([*MARK_NOTES, LOCAL_NOTE, HELD_NOTE, UNSTABLE_NOTE])
        return _joined(*blocks, heading(3, "Marks in the tables"), marks)

    def methods(self) -> Markdown:
        paths = [one for found in self.audit.papers.values() for one in found.paths.corrected.values()]
        with chdir(self.root):
            comparisons = [Comparison.load(one) for one in paths]
        return _joined(*methods_blocks(comparisons), paragraph(f"Computed with lifelaws {__version__}."))


class Chapter(Report):
    def __init__(self, paper: str) -> None:
        super().__init__()
        if paper not in self.audit.papers:
            raise InputError(f"`papers` in config.yaml does not list {paper}, so it has no results")
        self.name, self.paper, self.found = paper, PAPERS[paper], self.audit.papers[paper]
        self.folder = self.results / "papers" / paper

    def overview(self) -> Markdown:
        return _joined(
            paragraph(wording.number_counts(self.found.findings.numbers)),
            heading(2, "Its claims", f"claims-{self.name}"),
            "\n".join(map(prose.claim_block, self.found.claims)),
        )

    def model(self) -> Markdown:
        return _joined(*law_blocks(family(self.paper.model), key=self.name))

    def assumptions(self) -> Markdown:
        sentences = [self.paper.lost[name] for name in self.found.paths.assumed if name in self.paper.lost]
        sentences += self.paper.remarks
        if unsettled := [one for one in self.found.findings.numbers if not one.cell.printed]:
            differing = sum(one.is_wrong for one in unsettled)
            sentences.append(
                f"For {len(unsettled)} printed numbers no reading of the extracted digits could be settled. "
                f"We tried every reading, and for {differing} of them none agrees with ours."
            )
        sentences += [
            f"The config no longer matches the paper's design: {literal(one)}."
            for one in self.found.departures
        ]
        sentences.append("The extracted text has no images, so each figure is rebuilt from its description.")
        return _joined(bullets(sentences))

    def figures(self) -> Markdown:
        stems = list(self.paper.figures)
        text = paragraph(
            f"{ref(self.folder / stems[0])} to {ref(self.folder / stems[-1])} rebuild the paper's figures.",
            "Any fitted curve is that of our global fit.",
        )
        figures = (
            self.figure(f"papers/{self.name}/{stem}", f"After the paper's {label(stem)}") for stem in stems
        )
        return _joined(text, *figures)

    def _table(self, stem: str) -> list[str]:
        """A paragraph that reads a table's audit, the table, and the printed values that are not ours."""
        called = f"the paper's {label(stem)}" if stem.startswith("table") else "a result in the paper's text"
        numbers = [one for one in self.found.findings.numbers if self.paper.stem(one.cell.table) == stem]
        text, after = [f"{ref(self.folder / stem)} rebuilds {called}."], []
        if numbers:
            text.append(wording.number_counts(numbers))
        different = [one for one in numbers if one.verdict not in (Verdict.REPRODUCED, Verdict.ILLEGIBLE)]
        if numbers and not numbers[0].cell.dataset:
            after = self._optimisers(numbers)
        elif different:
            key, caption = f"{self.name}-{stem}-audit", f"The values of {called} that are not reproduced."
            text.append(f"{ref(key)} lists those that are not ours.")
            table = numbers_table(caption, different, self.found.data_titles, headings=self.paper.headings)
            after = [table_block(table, key)]
        return [paragraph(*text), saved_table(self.folder / stem, f"After {called}"), *after]

    def _optimisers(self, numbers: list[Finding]) -> list[str]:
        if not self.found.resemblances:
            return []
        full, brief = (self.results / "audit" / f"{self.name}_{stem}" for stem in OPTIMISER_TABLES)
        text = ["Where samples have no interior estimate, the result depends on where an optimiser stops."]
        if any(one.optimiser != CONVERGED for one in self.found.resemblances):
            simplex, bfgs = (cite(key, brackets=True) for key in ("nelder1965", "nash1990"))
            text.append(
                f"So we also ran Nelder-Mead {simplex} and BFGS {bfgs}, with R's defaults and no tuning."
            )
        text += [
            answers.optimisers_sentence(self.found.resemblances, numbers),
            f"{ref(brief)} sums up {ref(full)}.",
        ]
        return [paragraph(*text), saved_table(brief), saved_table(full)]

    def tables(self) -> Markdown:
        """Each table as we rebuild it, with its audit; then what the printed estimates are."""
        found, key = self.found.findings, f"{self.name}-fits"
        blocks = [block for stem in self.paper.tables for block in self._table(stem)]
        if kinds := wording.point_kind_counts(found.fits):
            text = f"{ref(key)} evaluates the likelihood at the printed estimates. It shows {listed(kinds)}."
            blocks += [paragraph(text), table_block(fits_table(found.fits, self.found.data_titles), key)]
        return _joined(*blocks)

    def formulas(self) -> Markdown:
        if not self.found.formulas:
            return _joined(paragraph("No formula survives in the extracted text."))
        return _joined(*formula_blocks(self.found.formulas, f"{self.name}-formulas"))

    def corrected(self) -> Markdown:
        blocks, folder = [], self.folder / "corrected"
        for key, paths in self.found.paths.corrected.items():
            data = read_record(DataRecord, self.root / paths.data)
            stems = {folder / f"{key}_{name}": does for name, does in _CORRECTED_TABLES.items()}
            tables = {stem: does for stem, does in stems.items() if read_csv(f"{stem}.csv")}
            figure = layout.diagnostics(key, [self.paper.model])[0]
            source = data_citation(data)
            blocks += [
                heading(3, literal(data.title)),
                paragraph(
                    f"The data are those of {source}." if source else "",
                    listed([f"{ref(stem)} {does}" for stem, does in tables.items()]) + ".",
                    f"{ref(folder / figure)} examines the fit of the paper's own model.",
                ),
                *map(saved_table, tables),
                self.figure(f"papers/{self.name}/corrected/{figure}"),
            ]
        return _joined(*blocks)

    def functions_of_parameters(self) -> Markdown:
        summary = Summary.load(str(self.root / str(self.found.paths.simulation))).by(CONVERGED)
        if not summary.rows:
            return _joined()
        key = f"{self.name}-functions"
        text = (
            f"{ref(key)} sets the error in each parameter beside that in the functions that a user reports."
        )
        return _joined(paragraph(text), table_block(functions_table(summary), key))
