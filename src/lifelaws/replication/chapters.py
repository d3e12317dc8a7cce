"""What the notebooks in paper/ show, from cached results alone. No number or winner is typed."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from lifelaws import __version__
from lifelaws.errors import InputError
from lifelaws.inference.wording import listed
from lifelaws.io.artifacts import read_json
from lifelaws.io.data_record import DataRecord
from lifelaws.io.records import from_plain, read_record
from lifelaws.laws.catalogue import family
from lifelaws.laws.custom import define_all
from lifelaws.render.document import saved_figure, saved_table, table_block
from lifelaws.render.notebook import Markdown
from lifelaws.render.table import Table
from lifelaws.render.text import to_markdown
from lifelaws.replication import audit_tables, findings
from lifelaws.replication.layout import PAPERS, PaperPaths, Row
from lifelaws.study import layout
from lifelaws.study.comparison import Comparison
from lifelaws.study.report import law_blocks
from lifelaws.study.simulations import Summary


def _blocks(parts: Iterable[str | Table]) -> Markdown:
    return Markdown(
        "\n\n".join(table_block(part.markdown()) if isinstance(part, Table) else part for part in parts)
    )


def _bullets(sentences: Iterable[str]) -> str:
    return "\n".join(f"- {to_markdown(sentence)}" for sentence in sentences)


def _label(stem: str) -> str:
    return stem.replace("table", "Table ").replace("figure", "Figure ").capitalize()


class Report:
    """The audit of the project whose paper/ folder is, or is in, the working directory."""

    def __init__(self) -> None:
        roots = [folder for folder in (Path(), Path("..")) if (folder / "results/cache/audit.json").is_file()]
        if not roots:
            raise InputError("there are no results yet: run `snakemake --cores 8` in the project's folder")
        self.root = roots[0]
        self.audit = read_json(self.root / "results/cache/audit.json")

    def figure(self, stem: str, label: str = "") -> str:
        return saved_figure(self.root / "results" / stem, self.root / "paper", label)

    def answer(self) -> Markdown:
        numbers, formulas = self.audit["numbers"], self.audit["formulas"]
        warnings = [
            f"**The config no longer matches the design of `{paper}`:** {to_markdown('; '.join(found))}."
            for paper, found in self.audit["departures"].items()
            if found
        ]
        counts = to_markdown(f"{findings.number_counts(numbers)} {findings.formula_counts(formulas)}")
        return _blocks([*warnings, counts, self.figure("audit/verdicts")])

    def findings(self) -> Markdown:
        return _blocks([_bullets(findings.headlines(self.audit))])

    def conclusions(self) -> Markdown:
        return _blocks([audit_tables.conclusions(self.audit["conclusions"])])

    def rules(self) -> Markdown:
        return _blocks([_bullets(findings.VERDICT_RULES), f"Computed with lifelaws {__version__}."])


class Chapter(Report):
    def __init__(self, paper: str) -> None:
        super().__init__()
        if paper not in self.audit["papers"]:
            raise InputError(f"`papers` in config.yaml does not list {paper}, so it has no results")
        self.paper, self.paths = paper, from_plain(PaperPaths, self.audit["papers"][paper])
        self.folder = self.root / "results/papers" / paper
        define_all(self.paths.laws)

    def _own(self, part: str) -> list[Row]:
        return [row for row in self.audit[part] if row["paper"] == self.paper]

    def overview(self) -> Markdown:
        counts = (
            f"{findings.number_counts(self._own('numbers'))} {findings.formula_counts(self._own('formulas'))}"
        )
        return _blocks(
            [to_markdown(counts.strip()), _bullets(map(findings.conclusion, self._own("conclusions")))]
        )

    def model(self) -> Markdown:
        return _blocks(law_blocks(family(PAPERS[self.paper].model)))

    def assumptions(self) -> Markdown:
        parts = {
            "densities": "the parameter values of the density curves",
            "hazards": "the parameter values of the hazard curves",
            "simulation": "the true values and the number of replicates of the simulation",
        }
        assumed = [parts[name] for name in self.paths.assumed]
        lost = Counter(row["verdict"] for row in self._own("numbers"))["illegible"]
        sentences = (
            [
                f"The text has lost {listed(assumed)}. Ours are settings in config.yaml, marked in each "
                "caption."
            ]
            if assumed
            else []
        )
        sentences += [
            f"For {lost} printed numbers no reading of the extracted digits could be settled."
        ] * bool(lost)
        sentences += [
            f"The config no longer matches the paper's design: {found}."
            for found in self.audit["departures"][self.paper]
        ]
        return _blocks(
            [
                _bullets(
                    [
                        *sentences,
                        "The extracted text has no images, so each figure is rebuilt from its description.",
                    ]
                )
            ]
        )

    def figures(self) -> Markdown:
        return _blocks(
            self.figure(f"papers/{self.paper}/{stem}", _label(stem)) for stem in PAPERS[self.paper].figures
        )

    def tables(self) -> Markdown:
        """Each table as we rebuild it, followed by the printed values that differ from it."""
        parts: list[str | Table] = []
        for stem in PAPERS[self.paper].tables:
            parts.append(saved_table(self.folder / stem, _label(stem)))
            rows = [
                row
                for row in self._own("numbers")
                if {"text": "intervals"}.get(row["table"], f"table{row['table']}") == stem
            ]
            if rows and not rows[0]["dataset"]:
                parts.append(
                    audit_tables.simulation(rows, Summary.load(str(self.root / str(self.paths.simulation))))
                )
            elif different := [row for row in rows if row["verdict"] != "reproduced"]:
                parts.append(audit_tables.differences(different, _label(stem), len(rows)))
            elif rows:
                parts.append(f"All {len(rows)} printed values of {_label(stem)} are reproduced.")
        return _blocks(parts)

    def formulas(self) -> Markdown:
        checks = self._own("formulas")
        parts: list[str | Table] = (
            [audit_tables.formulas(checks)] if checks else ["No formula survives in the extracted text."]
        )
        for check in (check for check in checks if check["verdict"] != "holds"):
            parts += [
                f"### {to_markdown(check['name'])}: {check['verdict']}",
                *findings.formula_blocks(check),
            ]
        return _blocks(parts)

    def corrected(self) -> Markdown:
        parts = []
        for key, paths in self.paths.corrected.items():
            data = Comparison(read_record(DataRecord, self.root / paths.data), [])
            parts.append(f"### {to_markdown(data.name)}")
            parts += [
                saved_table(self.folder / "corrected" / f"{key}_{name}")
                for name in ("ranking", "goodness", "nested", "estimates")
            ]
            parts.append(
                self.figure(
                    f"papers/{self.paper}/corrected/{layout.diagnostics(key, [PAPERS[self.paper].model])[0]}"
                )
            )
        return _blocks(parts)

    def functions_of_parameters(self) -> Markdown:
        return _blocks([audit_tables.functions(Summary.load(str(self.root / str(self.paths.simulation))))])
