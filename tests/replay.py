"""GF(2) replay of a CX list: an oracle that shares no code with the package."""


def replay(gates, start):
    """The terms that the wires end with, and every term seen. `start` maps wire to term."""
    terms = dict(start)
    seen = set(terms.values())
    for control, target in gates:
        assert control != target
        terms[target] = terms[target] ^ terms[control]
        seen.add(terms[target])
    return terms, seen


def singletons(wires):
    return {wire: frozenset([wire]) for wire in wires}


def assert_network(gates, terms):
    """Every term (an edge, or any set of wires) appears, and every wire ends as it began."""
    terms = {frozenset(term) for term in terms}
    start = singletons({wire for group in (*terms, *gates) for wire in group})
    end, seen = replay(gates, start)
    assert end == start, "the wires are not restored"
    assert terms <= seen, f"never generated: {terms - seen}"
