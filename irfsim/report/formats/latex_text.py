"""Any text as LaTeX that pdfLaTeX sets without packages, and what the rest of it needs."""

import re
import unicodedata

# What LaTeX reads from UTF-8 in its default font encoding.
_NATIVE = re.compile("[ -~¡-ª¬®-º¼-ÏÑ-Ýß-ïñ-ýÿ-ăĆ-ďĒ-ėĚ-ĥĨ-ĭİ-ķĹ-ľŁ-ňŌ-ťŨ-űŴ-žȘ-ț‐-―‘’“”•…‰€№™←-↓]")
_CYRILLIC = re.compile("[Ѐ-џҐ-ғҖ-ҝҠ-ҥҪҫҮ-ҳҶ-һӀ-ӂӐ-ӟӢ-өӬ-ӵӸӹ]")
_SYMBOLS = {
    "−": "-",
    "†": r"^\dagger",
    "‡": r"^\ddagger",
    "′": "'",
    "″": "''",
    "ĥ": r"\hat h",
    "ϕ": r"\phi",
    "ϵ": r"\epsilon",
    "ϑ": r"\vartheta",
    "ϱ": r"\varrho",
    "ϖ": r"\varpi",
    "ς": r"\varsigma",
    "∆": r"\Delta",
    **{
        pair[0]: f"\\{pair[1:]}"
        for pair in re.findall(
            r"\S+",
            "≠neq ≤leq ≥geq ≈approx ∞infty √surd ∪cup ∩cap ∈in ∂partial ∑Sigma ∏Pi ∫smallint "
            "∼sim ≡equiv ∝propto ⊥perp ⊗otimes ⋅cdot ∗ast ∓mp ≪ll ≫gg ⇒Rightarrow ⇐Leftarrow "
            "↔leftrightarrow ℓell ∇nabla ∅emptyset",
        )
    },
    **{character: character for character in "<>|"},
    **{mark: f"^{digit}" for mark, digit in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True)},
    **{mark: f"_{digit}" for mark, digit in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₜₕ", "0123456789+-th", strict=True)},
}
# The T1 encoding is always loaded, so its characters can be borrowed one at a time.
_IN_T1 = re.findall(
    r"\S+",
    '«guillemotleft »guillemotright ‹guilsinglleft ›guilsinglright „quotedblbase "textquotedbl '
    "‚quotesinglbase ÐDH ðdh ÞTH þth ĐDJ đdj ŊNG ŋng",
)
_ESCAPES = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **{character: f"${formula}$" for character, formula in _SYMBOLS.items()},
    **{pair[0]: rf"\UseTextSymbol{{T1}}{{\{pair[1:]}}}" for pair in _IN_T1},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοʼ", "ABEZHIKMNOPTXo'", strict=True)),
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "`": r"\textasciigrave{}",
    "–": "--",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
        "`'^~=u.\"rHvdcb",
        strict=True,
    )
)
_OGONEK = "\u0328"
_CAPITAL_GREEK = "ΓΔΘΛΞΠΣΥΦΨΩ"
_CHARACTER = re.compile("[^\u0300-\u036f][\u0300-\u036f]*|.")


def _translated(character: str) -> str | None:
    """A character with its accents; None if no font that LaTeX always has can set it."""
    if character in _ESCAPES:
        return _ESCAPES[character]
    if _NATIVE.fullmatch(character):
        return character
    if len(character) == 1:
        if "α" <= character <= "ω" or character in _CAPITAL_GREEK:
            name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
            return f"$\\{name.capitalize() if character.isupper() else name}$"
        if unicodedata.category(character) in ("Cc", "Cf"):
            return ""
    parts = unicodedata.normalize("NFKD", character)
    accent = parts[-1]
    if len(parts) > 1 and (accent in _ACCENTS or accent == _OGONEK):
        base = _translated(parts[:-1])
        if base is None:
            return None
        if accent == _OGONEK:
            return rf"\UseTextAccent{{T1}}{{\k}}{{{base}}}"
        if base.startswith("$"):
            over = {"`": "grave", "'": "acute", "^": "hat", "~": "tilde", "=": "bar", '"': "ddot"}
            known = over.get(_ACCENTS[accent])
            return known and f"$\\{known}{{{base.strip('$')}}}$"
        return f"\\{_ACCENTS[accent]}{{{base}}}"
    if parts == character:
        return None
    pieces = list(map(_translated, parts))
    return None if None in pieces else "".join(filter(None, pieces))


def _characters(text: str) -> list[str]:
    return _CHARACTER.findall(unicodedata.normalize("NFC", " ".join(text.split())))


def escape(text: str) -> str:
    """Characters without a translation stay as they are: see `requirement`."""
    pairs = ((character, _translated(character)) for character in _characters(text))
    return "".join(character if found is None else found for character, found in pairs)


def requirement(source: str) -> str:
    """What escaped text needs before it compiles, if anything, as a sentence in ASCII."""
    foreign = [c for c in dict.fromkeys(source) if not c.isspace() and not _NATIVE.match(c)]
    others = [f"U+{ord(c):04X}" for c in foreign if not _CYRILLIC.match(c)]
    if others:
        listed = ", ".join(others[:6]) + ", ..." * (len(others) > 6)
        return f"This table needs XeLaTeX or LuaLaTeX, and a font that has {listed}."
    if foreign:
        return r"For its Cyrillic, this table needs \usepackage[T2A]{fontenc} in the preamble."
    return ""
