import pytest

from uav_router.errors import InputError
from uav_router.files.atomic import write_atomically
from uav_router.files.text import decode, read_text

TEXT = "name,x\nMühle €,1\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_encoding_gives_the_same_text(encoding, newline):
    assert decode(TEXT.replace("\n", newline).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("data", "text", "named"),
    [
        ("Señal Größe".encode("cp1252"), "Señal Größe", "Windows-1252"),
        ("Опора 4".encode("cp1251"), "Опора 4", "Windows-1251"),
        ("ЛИНИЯ ЛЭП-10".encode("cp1251"), "ЛИНИЯ ЛЭП-10", "Windows-1251"),
        ("ESTAÇÃO".encode("cp1252"), "ESTAÇÃO", "Windows-1252"),
        ("北塔,1\n南塔,2".encode("gbk"), "北塔,1\n南塔,2", "GBK"),
        ("南塔".encode("gbk"), "南塔", "GBK"),
        ("Mühle Brücke ".encode() + b"Caf\xe9", "Mühle Brücke Café", "mixed"),
    ],
)
def test_an_assumed_code_page_is_said(data, text, named):
    notes = []
    assert decode(data, "f", notes) == text
    assert named in notes[0]


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>'
    assert decode(text.encode("iso-8859-2"), "f") == text


@pytest.mark.parametrize(("data", "cause"), [(b" \n", "empty"), (b"PK\x03\x04\0\0a", "binary")])
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


def test_a_missing_file_offers_its_neighbour(tmp_path):
    (tmp_path / "mission.yaml").write_text("x")
    with pytest.raises(InputError, match=r"Did you mean 'mission\.yaml'"):
        read_text(tmp_path / "mision.yaml")


def test_a_file_past_the_limit_is_refused(tmp_path):
    with open(tmp_path / "big", "wb") as file:
        file.truncate(33_000_000)
    with pytest.raises(InputError, match="limit of 32 MB"):
        read_text(tmp_path / "big")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path):
    write_atomically(tmp_path / "f", "old")
    with pytest.raises(UnicodeError):
        write_atomically(tmp_path / "f", "\ud800")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("f", "old")]
