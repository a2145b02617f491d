"""Files as Windows and Excel treat them."""

import codecs
import errno
import sys
from pathlib import Path

import pytest

import swathplan as sp

SITE = "--satellite", "Sentinel-1C", "--target", "Tromsø", "--start", "2026-12-21"


def test_a_shapefile_is_read_once_where_each_spelling_names_it(cli, tmp_path):
    assert cli("access", *SITE, "-o", tmp_path / "a.shp").status == 0
    once = sp.read_targets(tmp_path / "a.shp")
    for part in list(tmp_path.glob("a.*")):
        part.with_suffix(part.suffix.upper()).write_bytes(part.read_bytes())
    assert len(sp.read_targets(tmp_path / "a.shp")) == len(sp.read_targets(tmp_path / "a.SHP")) == len(once) > 0


def test_a_csv_file_gets_a_byte_order_mark_only_on_request(cli, tmp_path):
    plain, marked = tmp_path / "a.csv", tmp_path / "b.csv"
    assert cli("access", *SITE, "-o", plain).status == cli("access", *SITE, "-o", marked, "--bom").status == 0
    assert plain.read_bytes().startswith(b"satellite,") and marked.read_bytes() == codecs.BOM_UTF8 + plain.read_bytes()
    assert "add -o FILE.csv" in cli("access", *SITE, "--bom").err


def test_a_file_that_excel_holds_open_is_kept_and_the_user_is_told_to_close_it(cli, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    (path := tmp_path / "a.xlsx").write_text("mine")
    monkeypatch.setattr(Path, "replace", refuse)
    assert "such as Excel, close it" in cli("access", *SITE, "-o", path).err and path.read_text() == "mine"
    assert "close it" not in cli("access", *SITE, "-o", tmp_path / "new.xlsx").err
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(sp.InputError, match="such as Excel, close it"):
        sp.read_targets(path)


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows keeps an open file from being replaced")
def test_no_output_is_written_while_another_is_held_open(cli, tmp_path):
    import _winapi

    (project := tmp_path / "a.swathplan").write_text("mine")
    (table := tmp_path / "a.xlsx").write_text("mine")
    for held in (project, table):
        share_reading = 1
        handle = _winapi.CreateFile(str(held), _winapi.GENERIC_READ, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0)
        run = cli("access", *SITE, "-o", table, "--save", project)
        _winapi.CloseHandle(handle)
        assert "close it" in run.err and [each.read_text() for each in tmp_path.iterdir()] == ["mine", "mine"]
