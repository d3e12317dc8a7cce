"""Damaged archives get a message. The examiner's whole path is in test_reruns.py."""

import gzip
import hashlib
import io
import json
import random
import tarfile
import zipfile
from importlib.metadata import version

import pytest

from lifelaws.cli import main
from lifelaws.pipeline.archive.manifest import Manifest
from lifelaws.pipeline.archive.rebuild import other_libraries, table_differences

TABLE = b"a,b\n1,2\n"
GOOD = {"format": 1, "files": {"results/t.csv": hashlib.sha256(TABLE).hexdigest()}}


def packed(manifest=GOOD, extra=(), table=TABLE):
    text = manifest if isinstance(manifest, bytes) else json.dumps(manifest).encode()
    with io.BytesIO() as stream:
        with tarfile.open(fileobj=stream, mode="w") as archive:
            for name, content in [("a/results/t.csv", table), ("a/MANIFEST.json", text), *extra]:
                member = tarfile.TarInfo(name)
                member.size, member.type = (
                    len(content or b""),
                    tarfile.REGTYPE if content else tarfile.SYMTYPE,
                )
                archive.addfile(member, io.BytesIO(content or b""))
        return gzip.compress(stream.getvalue(), mtime=0)


def zipped():
    with io.BytesIO() as stream:
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("a.tar.gz", packed())
        return stream.getvalue()


@pytest.fixture
def verify(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "a.tar.gz").write_bytes(content)
        code = main(["verify", str(tmp_path / "a.tar.gz"), *flags])
        return code, "".join(capsys.readouterr())

    return run


MALFORMED = {
    "empty": (b"", "not a complete"),
    "cut short": (packed()[:120], "not a complete"),
    "no tar inside": (gzip.compress(b"text"), "not a complete"),
    "zip": (zipped(), "is a zip file"),
    "no name": (packed(extra=[(".", b"x")]), "not a plain file"),
    "leads outside": (packed(extra=[("../x", b"x")]), "not a plain file"),
    "link": (packed(extra=[("a/link", None)]), "not a plain file"),
    "file as folder": (packed(extra=[("a/results/t.csv/x", b"x")]), "cannot be made"),
    "long name": (packed(extra=[("a/" + "x" * 300, b"x")]), "cannot be made"),
    "manifest no JSON": (packed(b"\xff{"), "is damaged"),
    "manifest a list": (packed([]), "is damaged"),
    "manifest nested": (packed(b"[" * 100_000), "is damaged"),
    "later format": (packed(GOOD | {"format": 99}), "upgrade lifelaws"),
    "no files": (packed(GOOD | {"files": {}}), "is damaged: files"),
    "files a list": (packed(GOOD | {"files": ["x"]}), "is damaged: files"),
    "file unnamed": (packed(GOOD | {"files": {".": "0"}}), "leads outside"),
    "file with a nul": (packed(GOOD | {"files": {"a\0b": "0"}}), "leads outside"),
    "checksum a number": (packed(GOOD | {"files": {"x": 1}}), "is damaged: files x"),
}


@pytest.mark.parametrize("case", MALFORMED)
def test_a_malformed_archive_is_bad_input(verify, case):
    content, message = MALFORMED[case]
    code, printed = verify(content)
    assert code == 2 and message in printed


def test_no_flipped_byte_gives_a_traceback(verify):
    generator, codes = random.Random(1), set()
    for _ in range(60):
        content = bytearray(packed())
        content[generator.randrange(len(content))] ^= 1 << generator.randrange(8)
        codes.add(verify(bytes(content))[0])
    assert 2 in codes and codes <= {0, 1, 2}


def test_converted_line_ends_are_named(verify):
    assert verify(packed())[0] == 0
    assert verify(packed(table=b"a,b\r\n1,2\r\n")) == (1, "changed: results/t.csv (only its line ends)\n")
    assert verify(packed(table=b"a,b\r\n1,3\r\n")) == (1, "changed: results/t.csv\n")


def test_a_library_that_is_absent_calls_for_the_archives_own_lock():
    def others(**packages):
        return other_libraries(Manifest(files=GOOD["files"], packages=packages))

    assert others(numpy=version("numpy"), pytest="0.1") == []
    assert others(numpy="0.1", Since_Dropped="1") == [f"numpy {version('numpy')} for 0.1", "no since-dropped"]


def test_a_number_that_moved_is_named_with_the_size_of_its_change(tmp_path):
    (old := tmp_path / "old.csv").write_text("a,b,c,d\n100,100,inf,x\n")
    (new := tmp_path / "new.csv").write_text("a,b,c,d\n100.00001,100.0008,1,\n")
    found = [line.partition("line 2, ")[2] for line in table_differences("t", old, new)]
    assert found == ["b: 100 -> 100.0008 (a relative 8.0e-06)", "c: inf -> 1", "d: x -> empty"]
