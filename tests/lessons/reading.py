"""Running a notebook in this process, and working its widgets as a reader would."""

import ast
import re
from functools import cache

import ipywidgets as w
import nbformat

from casc_widgets.datasets.bundled import shipped_folder

NOTEBOOKS = sorted(shipped_folder("notebooks").glob("*.ipynb"))


@cache
def read(path):
    return nbformat.read(path, 4)


def run(path):
    """Gives the notebook's variables, and what its cells show."""
    variables = {"__name__": "__main__"}
    shown = []
    for cell in read(path).cells:
        if cell.cell_type == "code":
            body = ast.parse(cell.source).body
            last = body.pop().value if isinstance(body[-1], ast.Expr) else ast.parse("None", mode="eval").body
            exec(compile(ast.Module(body, []), path.name, "exec"), variables)
            shown.append(eval(compile(ast.Expression(last), path.name, "eval"), variables))
    return variables, [thing for thing in shown if isinstance(thing, w.Widget)]


def prose(path):
    """What a reader can read: the Markdown, and the text of the questions. Formulas are left out."""
    pieces = []
    for cell in read(path).cells:
        if cell.cell_type == "markdown":
            pieces.append(re.sub(r"\$\$.*?\$\$", "", cell.source, flags=re.S))
        elif cell.metadata.get("jupyter", {}).get("source_hidden"):
            constants = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Constant)]
            pieces += [node.value for node in constants if isinstance(node.value, str)]
    return " ".join(" ".join(pieces).split())


def inside(widget, kind):
    found = [widget] if isinstance(widget, kind) else []
    return found + [one for child in getattr(widget, "children", ()) for one in inside(child, kind)]


def text(widget):
    markup = " ".join(part.value for part in inside(widget, w.HTML) if not part.value.startswith("<style"))
    return " ".join(re.sub(r"<[^>]+>", " ", markup).split())


def click(widget, label):
    next(button for button in inside(widget, w.Button) if button.description == label).click()
