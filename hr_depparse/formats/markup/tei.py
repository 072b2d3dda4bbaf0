"""What the elements of TEI do to the text, and where its header has the metadata."""

from .blocks import Attributes, Role, by_name

ROOTS = ("TEI", "TEI.2")

_NAMES = {
    Role.BLOCK: """p ab head div div1 div2 div3 div4 lg sp speaker u item list table row cell
        body trailer byline dateline opener closer salute signed epigraph argument figure
        floatingText castList castItem""",
    Role.SKIPPED: """teiHeader front back facsimile standOff sourceDoc fw del gap figDesc desc
        formula code eg egXML kinesic vocal incident index linkGrp spanGrp fs binaryObject""",
    Role.NOTE: "note",
    Role.OWN_LINE: "l lb",
    Role.SPACE: "s space",
}
ROLES = by_name(_NAMES)
# Of the alternatives in a <choice>, the editor's is read.
_AS_IN_THE_SOURCE = ("sic", "orig", "abbr")


def role_in_tei(tag: str, attributes: Attributes, path: list[str]) -> Role:
    if path[-1] == "choice" and tag in _AS_IN_THE_SOURCE or tag == "rdg" and path[-1] != "app":
        return Role.SKIPPED
    if tag in ("lb", "pb", "cb") and attributes.get("break") == "no":
        return Role.JOINT
    if tag == "ref" and (attributes.get("target", "#").startswith("#")):
        return Role.LINK
    if tag == "seg" and path[-1] == "u":  # a paragraph of a speech
        return Role.BLOCK
    if tag == "stage" and path[-1] == "sp":
        return Role.BLOCK
    if tag in ("label", "quote", "stage", "bibl", "cit") and path[-1].startswith(("div", "body")):
        return Role.BLOCK
    return ROLES.get(tag, Role.INLINE)


def is_alternative(tag: str, path: list[str]) -> bool:
    """Whether it is one of several versions of the same words."""
    return path[-1] == "choice" or path[-1] == "app" and tag in ("lem", "rdg")


def header_field(tag: str, path: list[str]) -> str | None:
    """The key under which an element of the header goes into the metadata."""
    if tag in ("title", "author") and path[-1] == "titleStmt":
        return tag
    if tag == "date" and {"sourceDesc", "creation", "setting"}.intersection(path):
        return "date"
    if tag == "date" and "publicationStmt" in path:
        return "publication_date"
    return None
