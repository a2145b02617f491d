"""The manual's commands and snippets run, and its links lead somewhere."""

import json
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, "console")], ids=lambda page: page.stem)
def test_commands_give_an_answer(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in "".join(blocks(page, "console")).splitlines():
        program, *arguments = shlex.split(line)
        if program == "swathplan":
            run = cli(*arguments)
            assert run.status == 0, run.err
            assert run.out.count("\n") > 1 or (tmp_path / arguments[arguments.index("-o") + 1]).stat().st_size, line
        else:
            subprocess.run([sys.executable, "-m", "swathplan_gui", *arguments], check=True)
            assert (tmp_path / arguments[-1]).stat().st_size


@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, "python")], ids=lambda page: page.stem)
def test_snippets_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files(page):
    links = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def commands():
    """Every line of the manual that starts one of the two programs, also those that need a file or the network."""
    lines = (line for page in PAGES for kind in ("console", "sh", "text") for line in blocks(page, kind))
    return [line for line in "".join(lines).splitlines() if line.startswith("swathplan")]


def test_commands_have_nothing_that_shells_read_differently():
    outside_quotes = {line: re.sub(r'"[^"$`%]*"', "", line) for line in commands()}
    assert len(outside_quotes) > 50
    assert [line for line, rest in outside_quotes.items() if re.search(r"""[\\$`'"<>|&;(){}*%]| @""", rest)] == []


@pytest.mark.skipif(not shutil.which("pwsh"), reason="PowerShell is not installed")
def test_powershell_passes_each_command_the_same_arguments(tmp_path):
    (tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    script = "".join(f"& '{sys.executable}' echo.py {line}\n" for line in commands())
    (tmp_path / "manual.ps1").write_text(script, "utf-8-sig")
    said = subprocess.check_output(["pwsh", "-NoProfile", "-File", "manual.ps1"], cwd=tmp_path, text=True)
    assert [json.loads(line) for line in said.splitlines()] == [shlex.split(line) for line in commands()]
