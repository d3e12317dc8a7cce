"""Run a jupytext notebook in this process and collect its Markdown. No kernel is needed."""

import ast
import re
from typing import Any

import jupytext


class Markdown(str):
    """Text that Jupyter and the report both show as Markdown."""

    def _repr_markdown_(self) -> str:
        # Jupyter knows neither pandoc's fenced blocks nor its attributes, and nothing is numbered yet.
        text = "\n".join(line for line in self.splitlines() if not line.startswith(":::"))
        text = re.sub(r"\[\]\(#(?:citep?:)?([^)]*)\)", r"\\[\1\\]", text)
        return re.sub(r"(?m)\[((?:\\.|[^][\\])*)\]\{\.tone[^}]*\}| \{[#.].*\}$", r"\1", text)


def notebook_blocks(path: str) -> list[str]:
    """Each Markdown cell, and the value of each code cell whose last expression is Markdown."""
    blocks: list[str] = []
    namespace: dict[str, Any] = {"__name__": "__main__"}
    for cell in jupytext.read(path).cells:
        if cell.cell_type == "markdown":
            blocks.append(cell.source)
        elif cell.cell_type == "code" and (statements := ast.parse(cell.source, path).body):
            last = statements.pop() if isinstance(statements[-1], ast.Expr) else None
            exec(compile(ast.Module(statements, []), path, "exec"), namespace)
            if isinstance(last, ast.Expr):
                value = eval(compile(ast.Expression(last.value), path, "eval"), namespace)
                blocks += [value] if isinstance(value, Markdown) else []
    return blocks
