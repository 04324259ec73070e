"""Read notation, whether MusicXML or ABC. Imported only for a score that is neither MIDI nor cached."""

from xml.etree.ElementTree import Element

from accompanist.score.model import Score
from accompanist.score.musicxml import document
from accompanist.score.musicxml.reader import read_page
from accompanist.score.notation.unfold import unfold
from accompanist.score.remarks import Remarks


def read_notation(data: bytes) -> Score:
    remarks = Remarks()
    return unfold(read_page(musicxml_tree(data, remarks), remarks), remarks)


def musicxml_tree(data: bytes, remarks: Remarks) -> Element:
    """The format is told by the content, since files are often misnamed."""
    if document.is_packed(data) or document.is_xml(data):
        return document.parse(data)
    from accompanist.score.abc.translate import translate

    return translate(data, remarks)
