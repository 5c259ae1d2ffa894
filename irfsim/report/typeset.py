"""A study's `typeset`: LaTeX for its names, while all other text stays escaped.

`mark` swaps a name for a character of private use, which survives layout and escaping. The last
step swaps that character for the name's LaTeX, or for the name again.
"""

import re
from collections.abc import Collection, Mapping

from irfsim.errors import OptionError, suggest

_FIRST_MARK = 0xF0001
_PADDING = chr(_FIRST_MARK - 1)
"""Follows a mark, so that columns and lines are broken as if the LaTeX stood there."""
_PARAMETER = re.compile(r"(?<![^\s(,])([^\s(),=]+)(=-?|(?=\)))")
_SIGNS = {"": "", "=": " = ", "=-": " = −"}
_FORMULA = re.compile(r"(?<!\\)(\$.+?(?<!\\)\$)")
_COMMAND = re.compile(r"\\([a-zA-Z]+|.)")


class Typeset:
    def __init__(
        self, latex: Mapping[str, str], labels: Collection[str] = (), others: Collection[str] = ()
    ) -> None:
        """`labels` are the study's DGPs, estimators and responses; `others` its other names."""
        self._latex = dict(latex)
        self._labels = set(labels) if latex else set()
        words = (word for label in self._labels for word in re.findall(r"([^\s(),=]+)=", label))
        self._parameters = {*others, *words}
        self._marks = {
            name: chr(code).ljust(len(re.sub(r"[$_^{}]", "", _COMMAND.sub("x", source))), _PADDING)
            for code, (name, source) in enumerate(latex.items(), _FIRST_MARK)
        }

    def name(self, name: str, otherwise: str) -> str:
        return self._marks.get(name, otherwise)

    def mark(self, label: str) -> str:
        """A whole label; or the entry's label that it starts with, and the parameters in it."""
        if not self._marks or label in self._marks:
            return self._marks.get(label, label)
        start = next((each for each in self._starts(label) if each in self._marks), "")
        return (self._marks[start] if start else "") + _PARAMETER.sub(
            self._set, label[len(start) :]
        )

    def _set(self, match: re.Match[str]) -> str:
        """`rho=-1` is spaced as a formula is."""
        name, sign = match.groups()
        if name not in self._parameters or name not in self._marks:
            return match[0]
        return self._marks[name] + _SIGNS[sign]

    def _starts(self, label: str) -> list[str]:
        """From the longest. The label of one estimator is no name for a part of another's."""
        starts = (label[: space.start()] for space in re.finditer(" ", label))
        return [start for start in starts if start not in self._labels][::-1]

    def _swap(self, text: str, sources: Mapping[str, str]) -> str:
        swaps = {ord(mark[0]): sources[name] for name, mark in self._marks.items()}
        return text.translate(swaps | {ord(_PADDING): ""}) if swaps else text

    def as_plain(self, text: str) -> str:
        return self._swap(text, {name: name for name in self._marks})

    def as_latex(self, escaped: str) -> str:
        # After the line break that ends a row, a bracket or a star would be its argument.
        guarded = {n: f"{{{s}}}" if s.startswith(("[", "*")) else s for n, s in self._latex.items()}
        return self._swap(escaped, guarded)

    def as_mathtext(self, text: str) -> str:
        """For Matplotlib, with `parse_math` on. What it cannot draw stays a plain name."""
        sources = {
            name: (mark[0] in text and _mathtext(self._latex[name])) or _literal(name)
            for name, mark in self._marks.items()
        }
        return self._swap(_literal(text), sources)

    def check(self, in_figures: bool, complete: bool = True) -> None:
        """Raise `OptionError` for a mistake. Unless `complete`, its names may be unknown."""
        starts = (start for label in self._labels for start in self._starts(label))
        known = {*self._labels, *starts, *self._parameters}
        for name, source in self._latex.items():
            if complete and name not in known:
                hint = suggest({"T": "sample_size", "h": "horizon"}.get(name, name), sorted(known))
                problem = f"the study has no name or label '{name}'. {hint}"
            elif not (problem := _latex_problem(source)) and in_figures and not _mathtext(source):
                problem = (
                    f"Matplotlib cannot draw '{source}' in the figures. Keep commands between "
                    r"dollar signs, and use common ones such as \hat, \mathrm and \mathbf."
                )
            if problem:
                raise OptionError(("typeset", name), problem)


def _literal(text: str) -> str:
    return text.replace("$", r"\$")


def _latex_problem(source: str) -> str:
    if not source.strip():
        return "the LaTeX is empty. Delete the key."
    if not source.isprintable():
        return "YAML has read a backslash as a control character. Use single quotes."
    bare, depth = _COMMAND.sub("x", source), 0
    for brace in re.findall("[{}]", bare):
        if (depth := depth + (1 if brace == "{" else -1)) < 0:
            break
    if depth or bare.count("$") % 2 or "$$" in bare or "\\" in bare:
        return f"'{source}' has an unmatched brace, dollar sign or backslash. Complete it."
    if special := re.search("[%&#]", bare):
        return rf"LaTeX gives '{special[0]}' a meaning of its own. Write \{special[0]}."
    if re.search("[_^]", _FORMULA.sub("", bare)) and not re.search(r"\\(\(|ensuremath)", source):
        return f"'{source}' has a subscript or superscript in text. Put it between dollar signs."
    return ""


def _mathtext(source: str) -> str | None:
    """The LaTeX in the form that Matplotlib draws; None if there is none."""
    from matplotlib.mathtext import MathTextParser

    parts = _FORMULA.split(source)
    if any(re.search(r"[\\{}]", re.sub(r"\\[%&#_$ ]", "", text)) for text in parts[::2]):
        return None
    parts[::2] = (
        re.sub(r"\\([%&#_ ])", r"\1", text).replace("~", " ").replace("---", "—").replace("--", "–")
        for text in parts[::2]
    )
    try:
        for formula in parts[1::2]:
            MathTextParser("path").parse(formula)
    except ValueError:
        return None
    return "".join(parts)
