"""A first propagator: at most two atoms of pick/1 are true."""

LIMIT = 2
members: list[int] = []
chosen: list[int] = []


def addedVarName(var: int, name: str) -> None:
    if name.startswith("pick("):
        members.append(var)


def getLiterals(*lits: int) -> list[int]:
    chosen.extend(lit for lit in lits[1:] if lit in members)
    return members


def simplifyAtLevelZero() -> list[int]:
    if len(chosen) < LIMIT:
        return []
    return [-var for var in members if var not in chosen[:LIMIT]]


def onLiteralTrue(lit: int, level: int) -> list[int]:
    chosen.append(lit)
    return simplifyAtLevelZero()


def getReason() -> list[int]:
    return [-lit for lit in chosen[:LIMIT]]


def onLiteralsUndefined(level: int, *lits: int) -> None:
    del chosen[-len(lits) :]
