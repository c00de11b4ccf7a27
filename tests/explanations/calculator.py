"""A calculator that shares nothing with the package, and reads Python, plain text and LaTeX."""

import ast
import math
import operator
import re

KEYS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
FUNCTIONS = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt}
FUNCTIONS["factorial"] = lambda n: float(math.factorial(int(n)))


def calculate(line):
    def press(node):
        match node:
            case ast.Constant(value=int() | float()):
                return float(node.value)
            case ast.UnaryOp(op=ast.USub()):
                return -press(node.operand)
            case ast.BinOp():
                return KEYS[type(node.op)](press(node.left), press(node.right))
            case ast.Call(args=[argument]):
                return FUNCTIONS[node.func.id](press(argument))
        raise AssertionError(f"no key for {ast.unparse(node)} in {line}")

    return press(ast.parse(line.strip(), mode="eval").body)


def from_text(text):
    text = text.replace("·", "*").replace("^", "**").replace("ln", "log").replace("∞", "1e999")
    return re.sub(r"(\d+)!", r"factorial(\1)", text)


def from_tex(tex):
    tex = re.sub(r"\\left|\\right|\\underbrace|_\{\\text\{resto\}\}|\\quad \{\}", "", tex)
    tex = re.sub(r"([\d.]+) \\cdot 10\^\{(-\d+|\d+)\}", r"\1e\2", tex)
    for old, new in [
        (r"\cdot", "*"), (r"\infty", "1e999"), (r"\ln", "ln"), ("e^", "exp"),
        (r"\frac", ""), ("}{", ")/("), ("{", "("), ("}", ")"),
    ]:  # fmt: skip
        tex = tex.replace(old, new)
    return from_text(tex)


def equations(markdown):
    """The sides of each displayed equation, with its rows joined again."""
    for block in re.findall(r"\\begin\{aligned\}\n(.*?)\n\\end\{aligned\}", markdown, re.S):
        for equation in block.split("\\\\[6pt]\n"):
            yield equation.replace("\\\\[2pt]\n", "").replace("&", "").split(" = ")
