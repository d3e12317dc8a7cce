import pytest

from lifelaws.pipeline.runner.imports import PACKAGE, files_used


def used(tmp_path, source):
    script = tmp_path / f"{hash(source)}.py"  # each file is parsed once
    script.write_text(source)
    return {file.relative_to(PACKAGE).as_posix() for file in files_used(script)}


@pytest.mark.parametrize(
    "source",
    [
        "import lifelaws.laws.catalogue.baselines",
        "import os, lifelaws.laws.catalogue.baselines as known",
        "from lifelaws.laws.catalogue import (\n    # (a comment)\n    baselines as known,\n)",
        "from lifelaws.laws.catalogue.baselines import *",
        "from lifelaws.laws.catalogue \\\n    import baselines",
        "x = 1; from lifelaws.laws.catalogue import baselines",
        "def a():\n    pass\ndef b():\n    if True: import lifelaws.laws.catalogue\ndef c():\n    pass",
        'import lifelaws.laws.catalogue.baselines\nTEXT = """\ndef inside_a_string\n"""',
        'importlib.import_module("lifelaws.laws.catalogue.baselines")',
        'import_module(f"lifelaws.laws.{name}")',
        "from lifelaws.laws.baselines import BASELINES",  # its former name
        "import lifelaws",
        "from lifelaws import fit",
    ],
)
def test_every_form_of_import_is_followed(tmp_path, source):
    assert {"laws/__init__.py", "laws/catalogue/baselines.py", "engine/graph.py"} <= used(tmp_path, source)


def test_text_that_looks_like_an_import_is_none(tmp_path):
    assert not used(
        tmp_path, '"""\nfrom lifelaws.laws.catalogue import baselines\n"""\nimport lifelaws_other'
    )


def test_a_relative_import_is_followed(monkeypatch, tmp_path):
    module, read = PACKAGE / "laws/imagined.py", type(PACKAGE).read_text
    source = "from ..render import document"
    monkeypatch.setattr(
        type(PACKAGE), "read_text", lambda file, **how: source if file == module else read(file, **how)
    )
    assert PACKAGE / "render/document.py" in files_used(module)


def test_a_module_depends_on_the_files_that_it_names(tmp_path):
    assert "render/assets/report.typ" in used(tmp_path, "import lifelaws.render.document")
    assert "render/assets/report.typ" not in used(tmp_path, "import lifelaws.render.text")
