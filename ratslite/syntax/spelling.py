"""RATS reads only three letters of an instruction. Whether the rest agrees is another matter."""

_ACCEPTED = {"EVALUATE", "IEVALUATE", "NONLINEAR", "BOOTSTRAP", "EXTREME"}
_LIKENESS = 0.8  # COMPTUE passes; HISTOGRAM is no HISTORY


def spells(word: str, name: str) -> bool:
    """Whether a word is the name: whole, cut short, in the plural, or with a typing slip."""
    if word[:3] != name[:3]:
        return False
    if name.startswith(word.removesuffix("S")) or word in _ACCEPTED:
        return True
    if len(word) == len(name) > 6 and sum(map(str.__ne__, word, name)) <= 2:
        return True  # CALANDER
    from difflib import SequenceMatcher

    return SequenceMatcher(None, word[:100], name).ratio() >= _LIKENESS
