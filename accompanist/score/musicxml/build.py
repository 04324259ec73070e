"""Build MusicXML elements."""

from xml.etree.ElementTree import Element


def node(tag: str, /, *content: Element | str | int | None, **attributes: str | int) -> Element:
    """Content is children or text; None is skipped. An underscore in an attribute's name is a hyphen."""
    element = Element(tag, {name.replace("_", "-"): str(value) for name, value in attributes.items()})
    for item in content:
        if isinstance(item, Element):
            element.append(item)
        elif item is not None:
            element.text = str(item)
    return element


def direction(*signs: Element, placement: str = "above") -> Element:
    return node("direction", *(node("direction-type", sign) for sign in signs), placement=placement)
