"""Which names a cell of code defines, and which it uses, found without running it."""

import ast
import functools
import re
import warnings

_FILE_NAME = "<notebook cell>"
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)
_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def defined(source: str) -> set[str]:
    tree = parse(source)
    if tree is None:  # an answer with a syntax error is still that answer
        found = re.findall(r"^(?:(?:def|class) +(\w+)|(\w+) *=)", source, re.MULTILINE)
        return {function or variable for function, variable in found}
    return bound_by(tree)


def bound_by(code: ast.AST) -> set[str]:
    names = set()
    waiting = [code]
    while waiting:
        match node := waiting.pop():
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                names.add(node.name)
            case ast.alias():
                names.add(node.asname or node.name.partition(".")[0])
            case ast.Name(ctx=ast.Store()):
                names.add(node.id)
            case _ if not isinstance(node, _SCOPES):
                waiting.extend(ast.iter_child_nodes(node))
    return names


def used(source: str) -> set[str]:
    """The names that it reads, apart from its functions' own arguments and variables."""
    tree = parse(source)
    found: set[str] = set()
    for statement in tree.body if tree else []:
        nodes = list(ast.walk(statement))
        local = {node.arg for node in nodes if isinstance(node, ast.arg)}
        variables = [node for node in nodes if isinstance(node, ast.Name)]
        if isinstance(statement, ast.FunctionDef):
            local |= {node.id for node in variables if isinstance(node.ctx, ast.Store)}
        read = {node.id for node in variables if isinstance(node.ctx, ast.Load)}
        found |= read - local if isinstance(statement, _DEFINITIONS) else read
    return found


def imported(source: str) -> set[str]:
    """The full names of the modules that it imports."""
    modules = set()
    for node in ast.walk(parse(source) or ast.Pass()):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules.add(node.module)
    return modules


def names_file(source: str, path: str) -> bool:
    """Whether it quotes or imports this file or folder, or links to it in Markdown."""
    module = re.escape(path.removesuffix(".py").replace("/", "."))
    quoted = rf"""(["']|\]\()(\./)?{re.escape(path)}["'/)]"""
    return bool(re.search(rf"{quoted}|^\s*(from|import) +{module}\b", source, re.MULTILINE))


def statements(source: str) -> list[str]:
    """Each in a standard form, so that two can be compared. Code that is broken stays whole."""
    tree = parse(source)
    return [source] if tree is None else [ast.unparse(statement) for statement in tree.body]


def functions(source: str) -> set[str]:
    return set(re.findall(r"^(?:def|class) +(\w+)", source, re.MULTILINE))


def continues(first: str, second: str) -> bool:
    """Whether two cells are the halves of one function."""
    if not re.match(r"\n*[ \t]", second) or parse(f"{first}\n{second}") is None:
        return False
    return parse(first) is None or bool(re.search(r"^\s+return\b", second, re.MULTILINE))


def definitions(source: str) -> str:
    """The cell's imports, functions, classes and constants, without whatever else it does."""

    def is_constant(node: ast.stmt) -> bool:
        parts = ast.walk(node)
        return isinstance(node, ast.Assign) and not any(isinstance(p, ast.Call) for p in parts)

    tree = parse(source)
    kept = [n for n in (tree.body if tree else []) if isinstance(n, _DEFINITIONS) or is_constant(n)]
    return "\n".join(map(ast.unparse, kept))


@functools.lru_cache(maxsize=64)
def parse(source: str) -> ast.Module | None:
    """None for code that is broken. The tree is shared, so it must not be changed."""
    without_magics = re.sub(r"^([ \t]*)[%!].*", r"\1pass", source, flags=re.MULTILINE)
    for text in (source, without_magics):
        try:
            return ast.parse(text, filename=_FILE_NAME)
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            continue
    return None


def silence_warnings() -> None:
    """A student's "\\d" is no reason to print a warning on the instructor's screen."""
    warnings.filterwarnings("ignore", module=_FILE_NAME)
