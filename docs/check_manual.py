"""Checks that the manual's code is quoted from files that CI runs, that its links work, and that
its table of methods is the library's.

A line "// ..." or "# ..." in a code block stands for lines that are left out.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from markdown_filter import CODE_SPAN, FENCE, FLAGS, FORMULA, HEADING, LINK, slug

ROOT = Path(__file__).resolve().parent.parent
QUOTED_FROM = {
    "cpp": ["examples/**/*.[ch]pp", "include/**/*.hpp"],
    "python": ["examples/python/*.py"],
    "cmake": ["tests/package/**/CMakeLists.txt"],
}


def without_layout(code: str) -> str:
    """The lines of the code, without indentation and empty lines, and each between newlines."""
    return "".join(f"\n{line.strip()}\n" for line in code.splitlines() if line.strip())


def is_quoted(code: str, patterns: list[str]) -> bool:
    parts = re.split(r"^\s*(?://|#) \.\.\.$", code, flags=re.MULTILINE)
    quote = re.compile(".*?".join(re.escape(without_layout(part)) for part in parts), re.DOTALL)
    return any(quote.search(without_layout(source.read_text(encoding="utf-8")))
               for pattern in patterns for source in ROOT.glob(pattern))


def anchors(page: Path) -> set[str]:
    found = re.finditer(f"{FENCE}|{HEADING}", page.read_text(encoding="utf-8"), FLAGS)
    return {slug(match["title"]) for match in found if match["title"]}


def method_table() -> str:
    """The rows of `method_table` in the library, as the manual has them."""
    source = (ROOT / "include/meron/samplers/methods.hpp").read_text(encoding="utf-8")
    lines = ["| method | takes | `auto` picks it |", "|---|---|---|"]
    for row in source.split("MethodRow{")[1:]:
        texts = {name: "".join(re.findall('"(.*?)"', value))
                 for name, value in re.findall(r'\.(\w+) =((?:\s*".*?")+)', row)}
        name = re.findall(r"Method::(\w+)", row)[0].replace("_", "-")
        lines.append(f"| `{name}` | {texts['takes']} | {texts.get('chosen', 'never')} |")
    return "\n".join(lines) + "\n\n"


def problems(page: Path) -> Iterator[str]:
    text = page.read_text(encoding="utf-8")
    if page.name == "models.md" and method_table() not in text:
        yield f"docs/models.md: the table of methods should be\n{method_table()}"
    for match in re.finditer(f"(?P<block>{FENCE})|{LINK}|{CODE_SPAN}|{FORMULA}", text, FLAGS):
        place = f"{page.relative_to(ROOT)}:{len(text[:match.start() + 1].splitlines())}"
        if match["block"]:
            opening, *code, _ = match["block"].splitlines()
            patterns = QUOTED_FROM.get(opening.strip(" \t`").replace("c++", "cpp"))
            if "python" in opening and not re.search(r"\bmeron\.", match["block"]):
                continue  # it uses other programs alone
            if patterns and not is_quoted("\n".join(code), patterns):
                yield f"{place}: this code is in none of {', '.join(patterns)}"
        elif match["target"] and "://" not in match["target"]:
            name, _, anchor = match["target"].partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{place}: there is no {match['target']}"


if __name__ == "__main__":
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
    sys.exit("\n".join(problem for page in pages for problem in problems(page)) or 0)
