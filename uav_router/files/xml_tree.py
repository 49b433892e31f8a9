"""Parses XML into a small tree with line numbers. Oversized files and entities are refused."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from uav_router.errors import InputError
from uav_router.files import limits


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace prefix
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def child_text(self, tag: str) -> str:
        return next((child.text for child in self.children if child.tag == tag), "")

    def descendants(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)


def parse_xml(text: str, name: str) -> Element:
    """Returns a wrapper element with an empty tag, whose one child is the file's root element."""
    body = text.lstrip()
    skipped_lines = text[: len(text) - len(body)].count("\n")
    parser = expat.ParserCreate()
    parser.buffer_text = True
    open_elements = [Element("", 0, {})]
    count = 0

    def refuse(problem: str) -> InputError:
        return InputError(f"{name}, line {parser.CurrentLineNumber + skipped_lines}: {problem}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(open_elements) > limits.NESTING:
            raise refuse(f"nested deeper than the limit of {limits.NESTING} levels")
        if count > limits.VALUES:
            raise refuse(f"more than the limit of {limits.VALUES:,} elements")
        line = parser.CurrentLineNumber + skipped_lines
        element = Element(tag.rpartition(":")[2], line, attributes)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def declare_entity(*_: object) -> None:
        raise refuse("XML entity declarations are not read; remove the DOCTYPE")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.EntityDeclHandler = declare_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise refuse(
            f"not valid XML: {expat.ErrorString(error.code)}. Write & as &amp;, and check that "
            "the file is whole"
        ) from None
    return open_elements[0]
