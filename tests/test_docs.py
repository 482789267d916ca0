"""The manual's examples run, its links lead somewhere, and its reference pages are complete.

A page's sh and python blocks run in order, in one folder. A command must exit with 0, unless
it ends in a comment such as "# exits with 3". Blocks that must not run are marked text.
"""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import click
import pytest

import qcapp
from qcapp.cli.main import cli, main
from qcapp.lifetime.catalogue import MODELS
from tests.support import DATA, EXAMPLES, ROOT, text_of

DOCS = ROOT / "docs"
PAGES = sorted(DOCS.glob("*.md"))
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return BLOCK.sub("", read(page))


def page_id(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_line(line, capsys):
    words = shlex.split(line, comments=True)
    if not words:
        return
    program, *arguments = words
    assert program == "qcapp", f"Only qcapp commands can be run: {line}"
    assert arguments[:1] not in ([], ["gui"]), f"This would open the window: {line}"
    target = None
    if arguments[-2:-1] == [">"]:
        *arguments, _, target = arguments
    capsys.readouterr()
    with pytest.raises(SystemExit) as ending:
        main(arguments)
    out, err = capsys.readouterr()
    expected = re.search(r"# exits with (\d)", line)
    assert ending.value.code == (int(expected[1]) if expected else 0), f"{line}\n{err}"
    if target:
        Path(target).write_text(out, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_a_pages_examples_run(page, folder, capsys):
    names = {}
    for language, code in BLOCK.findall(read(page)):
        if language == "python":
            exec(compile(code, f"a block of {page.name}", "exec"), names)
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                run_line(line, capsys)


def test_the_example_script_accepts_its_lot(folder, capsys):
    runpy.run_path("examples/accept_a_lot.py", run_name="__main__")
    out = capsys.readouterr().out
    for words in ("Model: weibull.", "Test 3 groups of 5 for 1,000 h.", "Verdict: accept."):
        assert words in out
    assert "at most 4 failures in all" in text_of(folder / "lot-17.xlsx")


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *PAGES, EXAMPLES / "README.md", DATA / "README.md"], ids=page_id
)
def test_links_and_pictures_resolve(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def command_names(group, prefix):
    for name, command in group.commands.items():
        yield f"{prefix} {name}"
        if isinstance(command, click.Group):
            yield from command_names(command, f"{prefix} {name}")


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("commands.md", list(command_names(cli, "qcapp"))),
        ("models.md", list(MODELS)),
        ("python.md", qcapp.__all__),
    ],
    ids=["commands", "models", "python"],
)
def test_a_reference_page_names_everything(page, names):
    text = prose(DOCS / page)
    assert not [name for name in names if not re.search(f"`{re.escape(name)}[` ]", text)]
