"""Lay a program's tokens out at random, or damage them."""

import re

_NUMBER = r"0x\w+|\d[\d_]*\.?\d*(?:e[-+]?\d+|ns)?|\.\d+"
_TOKEN = re.compile(rf'"[^"]*"|(?:#pragma|@note)[^\n]*\n|{_NUMBER}|[\w$]+|->|==|\+\+|\S')
_REMARKS = ["", "h q[0];", "}", "{", '"', "/*", "for", 'include "x";', "OPENQASM 9;", "é @ $1"]


def tokens_of(text):
    return _TOKEN.findall(text)


def laid_out(tokens, rng, version):
    """Mostly a statement or the head of one a line, as the fast path is chosen by line."""
    noise = rng.choice([0, 0, 0.03, 0.3])
    parts = []
    for index, token in enumerate(tokens):
        following = tokens[index + 1] if index + 1 < len(tokens) else ""
        parts.append(token)
        # The reference parser takes no comment after these two words.
        if rng.random() < noise and token not in ("OPENQASM", "include"):
            parts.append(_odd_gap(rng, version))
        elif token in (";", "{", "}", "else") and following not in (";", "]"):
            parts.append(rng.choice(["\n", "\n", "\n", "\n  ", "\n\n", " ", " // }\n"]))
        elif token in (")", "]") and following[:1].isalpha():
            parts.append(rng.choice([" ", " ", " ", "\n"]))
        elif token == "@" or _would_join(token, following):
            parts.append(" ")
    return "".join(parts)


def damaged(tokens, rng):
    """One token is lost, doubled or replaced by another of the program's."""
    index = rng.randrange(3, len(tokens))
    change = rng.choice([[], [tokens[index]] * 2, [rng.choice(tokens)]])
    return [*tokens[:index], *change, *tokens[index + 1 :]]


def _would_join(token, following):
    return re.fullmatch(r"[\w.][\w.$]|[-+*/=@][-+*/=>]", token[-1] + following[:1])


def _odd_gap(rng, version):
    remark = rng.choice(_REMARKS)
    gaps = [" ", "\t", "\n", "\r\n", f" //{remark}\n"]
    if version == 3:
        gaps += [f" /* {remark} */", f" /*\n{remark}\n*/"]
    return rng.choice(gaps)
