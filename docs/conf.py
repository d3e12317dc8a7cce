"""Sphinx's settings for `python make.py docs`, which builds these pages into site/.

Every page here is included, and so is every public name: neither needs listing.
"""

import inspect
import re
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

import lifelaws

DOCS = Path(__file__).parent

project, release = "lifelaws", lifelaws.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
default_role = "literal"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4  # GitHub's anchors, so that one link serves both
smartquotes_action = "D"  # dashes only: quoted values can then be copied
autodoc_default_options = {
    "members": True,
    "special-members": "__call__",
    "inherited-members": "str, BaseException",
}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types
add_module_names = False  # submodules are private
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = False


def members(owner: type) -> dict[str, Any]:
    """The public methods and properties that the package gives a class, inherited ones included."""
    kinds = (property, cached_property, classmethod, staticmethod)
    return {
        name: member
        for base in reversed(owner.__mro__)
        if base.__module__.startswith("lifelaws.")
        for name, member in vars(base).items()
        if name == "__call__" or not name.startswith("_")
        if inspect.isfunction(member) or isinstance(member, kinds)
    }


def _returned_classes(thing: Any) -> Iterator[type]:
    """The package's classes that a function, or any member of a class, is annotated to return."""
    for member in members(thing).values() if inspect.isclass(thing) else [thing]:
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        returned = function.__annotations__.get("return")
        for word in re.findall(r"\w+", str(returned)):
            found = getattr(sys.modules[function.__module__], word, None)
            if inspect.isclass(found) and found.__module__.startswith("lifelaws."):
                yield found


def public_objects() -> list[Any]:
    """What `lifelaws.__all__` names, and every class that can be reached from there."""
    found = [getattr(lifelaws, name) for name in lifelaws.__all__]
    for thing in found:  # the list grows on the way
        found += [one for one in dict.fromkeys(_returned_classes(thing)) if one not in found]
    return found


def is_built_by_users(owner: type) -> bool:
    """Other classes are only returned, and their constructors are private."""
    return "\nParameters\n" in (inspect.getdoc(owner) or "")


def _home_page() -> str:
    """The README, with a menu of the pages: first those of its own table, in that order."""
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| \[.*?\]\(docs/([\w-]+)\.md\)", readme, re.MULTILINE)
    others = sorted({page.stem for page in DOCS.glob("*.md")} - {"index", *listed})
    # Its links start from the folder above.
    text = re.sub(r'(\]\(|src=")(?!\w+:|#)', r"\1../", readme).replace("../docs/", "")
    return "\n".join([text, "```{toctree}", ":hidden:", *listed, *others, "```"])


def _reference() -> str:
    text = ""
    for heading, kind, belongs in (
        ("Functions", "function", inspect.isfunction),
        ("Classes", "class", inspect.isclass),
    ):
        text += f"\n## {heading}\n"
        for thing in sorted(filter(belongs, public_objects()), key=lambda thing: thing.__name__):
            module = "lifelaws" if thing.__name__ in lifelaws.__all__ else thing.__module__
            text += f"\n```{{eval-rst}}\n.. auto{kind}:: {module}.{thing.__name__}\n```\n"
    return text


def _fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = _home_page()
    elif page == "reference":
        source[0] += _reference()


def _hide_private_constructor(
    app: Sphinx, kind: str, name: str, thing: Any, *rest: Any
) -> tuple[str, None] | None:
    is_private = inspect.isclass(thing) and not issubclass(thing, Exception) and not is_built_by_users(thing)
    return ("", None) if is_private else None


def _write_mathml(writer: Any, node: nodes.Element) -> None:
    """Browsers set MathML themselves, so the site needs no script or font from elsewhere."""
    writer.body.append(tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block)))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_mathml, None), (_write_mathml, None))
    app.add_lexer("csv", TextLexer)
    app.connect("source-read", _fill_in)
    app.connect("autodoc-process-signature", _hide_private_constructor)
