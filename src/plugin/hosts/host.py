"""Loads a propagator script, and makes the calls that the solver sends over standard input.

The arguments are the script and its directory. pipe.rs describes the frames.
"""

import sys

# The current directory must not stand in for the modules that the host itself needs.
sys.path[:] = [entry for entry in sys.path if entry]

import importlib.machinery
import importlib.util
import os
import struct
from array import array
from operator import index
from types import ModuleType

LOAD, TELL, TELL_WITH_TEXT, ASK, PROPAGATE, PROPAGATE_EACH, CHECK, FINISH = range(8)
NUMBERS, NOTHING, FAILURE = range(3)
NO_METHOD = 2**32 - 1
HEADER = struct.Struct("=5I")


class PlainError(Exception):
    """A fault that is not the script's own exception, and so has no traceback to show."""


def load(path: str, directory: str, library: str) -> ModuleType:
    """Runs the script's top-level code, with `library` as `wasp` unless it has its own."""
    folders = [os.path.abspath(directory)]
    if os.path.isfile(path):
        folders.insert(0, os.path.dirname(os.path.abspath(path)))
    sys.path[:0] = folders
    sys.path.append(os.getcwd())
    sys.argv = [path]
    own = importlib.machinery.PathFinder.find_spec("wasp", folders)
    if own is None or own.origin is None:
        sys.modules["wasp"] = ModuleType("wasp")
        exec(compile(library, "<wasp>", "exec"), vars(sys.modules["wasp"]))  # noqa: S102
    if not os.path.isfile(path):
        if importlib.util.find_spec(path) is None:
            raise PlainError(f"there is no module of this name in {directory} or on Python's path")
        return importlib.import_module(path)
    name = os.path.splitext(os.path.basename(path))[0]
    module = ModuleType(name)
    module.__file__ = os.path.abspath(path)
    sys.modules.setdefault(name, module)
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec")
    exec(code, vars(module))  # noqa: S102
    return module


def numbers_of(result: object) -> "array[int] | None":
    if result is None:
        return None
    try:
        if hasattr(result, "__iter__") and not isinstance(result, (str, bytes)):
            return array("q", result)
        return array("q", [index(result)])  # type: ignore[arg-type]
    except (TypeError, OverflowError):
        message = f"it returned {result!r:.200}, which is no integer and no list of integers"
        raise PlainError(message) from None


def answer(numbers: "array[int] | None", calls: int = 1) -> bytes:
    if numbers is None:
        return HEADER.pack(NOTHING, 0, calls, 0, 0)
    return HEADER.pack(NUMBERS, 0, calls, len(numbers), 0) + numbers.tobytes()


def describe(error: BaseException) -> str:
    import traceback  # Slow to import, and rarely needed.

    if isinstance(error, PlainError):
        return str(error)
    trace = error.__traceback__
    while trace is not None and trace.tb_frame.f_globals is globals():
        trace = trace.tb_next
    lines = traceback.format_exception(type(error), error, trace)
    return "the script raised an exception\n" + "".join(lines)


def failure(method: int, error: BaseException) -> bytes:
    encoded = describe(error).encode(errors="replace")
    return HEADER.pack(FAILURE, method, 0, 0, len(encoded)) + encoded


class Host:
    """Serves one script."""

    def __init__(self) -> None:
        self.requests = os.fdopen(os.dup(0), "rb")
        self.replies = os.fdopen(os.dup(0), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        sys.stdout = sys.stderr
        self.script = ModuleType("script")
        self.names: list[str] = []

    def send(self, frames: bytes) -> None:
        self.replies.write(frames)
        self.replies.flush()

    def serve(self) -> None:
        kind, method = LOAD, NO_METHOD
        try:
            while kind != FINISH:
                header = self.requests.read(HEADER.size)
                if len(header) < HEADER.size:
                    return
                kind, method, sequel, count, length = HEADER.unpack(header)
                numbers = array("q", self.requests.read(8 * count))
                if kind == TELL:
                    getattr(self.script, self.names[method])(*numbers)
                elif kind == TELL_WITH_TEXT:
                    self.tell(self.names[method], numbers[0], self.requests.read(length).decode())
                elif kind == LOAD:
                    self.send(self.load(self.requests.read(length).decode()))
                elif kind == FINISH:
                    self.send(answer(None))
                else:
                    self.send(self.ask(kind, method, sequel, numbers))
        except BaseException as error:  # noqa: BLE001
            self.send(failure(method, error))

    def load(self, text: str) -> bytes:
        names, library = text.split("\n", 1)
        self.names = names.split()
        self.script = load(sys.argv[1], sys.argv[2], library)
        return answer(array("q", map(self.defines, self.names)))

    def defines(self, name: str) -> bool:
        value = getattr(self.script, name, None)
        return isinstance(value, dict) if name == "atomNames" else callable(value)

    def tell(self, name: str, number: int, text: str) -> None:
        if name == "atomNames":
            getattr(self.script, name)[text] = number
        else:
            getattr(self.script, name)(number, text)

    def ask(self, kind: int, method: int, sequel: int, numbers: "array[int]") -> bytes:
        function = getattr(self.script, self.names[method])
        calls, result = 0, None
        if kind == PROPAGATE_EACH:
            level = numbers[0]
            for literal in numbers[1:]:
                calls += 1
                returned = function(literal, level)
                result = None if type(returned) is list and not returned else numbers_of(returned)
                if result and (len(result) > 1 or result[0]):
                    break
        else:
            result = numbers_of(function(*numbers))
        frames = answer(result, calls)
        if not result or sequel == NO_METHOD:
            return frames
        is_zero = len(result) == 1 and not result[0]
        if is_zero != (kind == CHECK):
            return frames
        if self.names[sequel] == "getReasonForLiteral":
            return frames + b"".join([self.reason(sequel, literal) for literal in result])
        return frames + self.reason(sequel)

    def reason(self, method: int, *arguments: int) -> bytes:
        try:
            return answer(numbers_of(getattr(self.script, self.names[method])(*arguments)))
        except BaseException as error:  # noqa: BLE001
            return failure(method, error)


# The Python package imports this file, to load scripts into its own process.
if __name__ == "__main__":
    Host().serve()
